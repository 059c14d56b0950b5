//! How much more memory the system will grant, where `ulimit -v` or `ulimit -d` sets a limit.
//!
//! Rust cannot go on after a failed allocation. So a caller who must survive stops before one.

/// In bytes.
#[derive(Clone, Copy)]
pub(crate) struct Headroom {
    /// What is left below the tighter limit. Both count memory that is merely reserved.
    pub left: usize,
    #[cfg_attr(not(feature = "solve"), allow(dead_code))]
    pub resident: usize,
}

/// On the address space, and on the data.
#[cfg(target_os = "linux")]
type Limits = [Option<u64>; 2];

impl Headroom {
    /// `None` if there is no limit, which is quick to tell, or no `/proc`. It allocates nothing.
    #[cfg(target_os = "linux")]
    pub fn measure() -> Option<Headroom> {
        use std::cell::Cell;
        use std::time::{Duration, Instant};

        use rustix::process::{Resource, getrlimit};

        // Asking the system costs more than a small step, so a figure this large is trusted for a moment.
        const AMPLE_BYTES: usize = 1 << 31;
        const MOMENT: Duration = Duration::from_millis(1);
        thread_local! {
            static AMPLE: Cell<Option<(Headroom, Limits, Instant)>> = const { Cell::new(None) };
        }

        let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
        limits.iter().flatten().next()?;
        if let Some((headroom, earlier_limits, measured)) = AMPLE.get()
            && earlier_limits == limits
            && measured.elapsed() < MOMENT
        {
            return Some(headroom);
        }
        let headroom = Headroom::under(limits)?;
        AMPLE.set((headroom.left >= AMPLE_BYTES).then(|| (headroom, limits, Instant::now())));
        Some(headroom)
    }

    #[cfg(target_os = "linux")]
    fn under(limits: Limits) -> Option<Headroom> {
        use std::io::Read;

        let mut buffer = [0; 4096];
        let length = std::fs::File::open("/proc/self/status").and_then(|mut file| file.read(&mut buffer));
        let status = match length {
            Ok(length) => &buffer[..length],
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return None,
            // With no descriptor free, we would be blind to the limit.
            Err(_) => return Some(Headroom { left: 0, resident: 0 }),
        };
        let used = |name: &str| {
            let line =
                status.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(name.as_bytes()));
            let kibibytes =
                line.and_then(|line| str::from_utf8(line).ok()?.split_whitespace().next()?.parse().ok());
            kibibytes.unwrap_or(0_usize) << 10
        };
        let left = |limit: Option<u64>, name| Some(usize::try_from(limit?).ok()?.saturating_sub(used(name)));
        let left = left(limits[0], "VmSize:").into_iter().chain(left(limits[1], "VmData:")).min()?;
        Some(Headroom { left, resident: used("VmRSS:") })
    }

    /// What a thread reserves that is started with the system's defaults.
    #[cfg(feature = "solve")]
    pub fn thread_stack_bytes() -> usize {
        #[cfg(target_os = "linux")]
        if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::Stack).current {
            return bytes as usize;
        }
        8 << 20
    }

    #[cfg(not(target_os = "linux"))]
    pub fn measure() -> Option<Headroom> {
        None
    }
}
