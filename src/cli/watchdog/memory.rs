//! The memory of the whole process, where the system tells it as Linux does.

pub fn resident_bytes() -> Option<usize> {
    status("VmRSS:")
}

pub fn peak_bytes() -> Option<usize> {
    status("VmHWM:")
}

fn status(key: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(key))?;
    value.trim().strip_suffix(" kB")?.parse::<usize>().ok().map(|kibibytes| kibibytes * 1024)
}
