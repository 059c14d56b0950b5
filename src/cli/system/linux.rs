//! What the command asks of Linux directly: its limits, how signals are handled, and a way out of
//! the process that needs no memory.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::{mem, ptr};

use rustix::process::{Resource, getrlimit};

/// The tighter of `ulimit -v` and `ulimit -d`, in bytes. Both count memory that is merely reserved.
pub fn address_space() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes the old one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Runs the handler on the spare stack that the standard library gives each thread.
///
/// # Safety
///
/// The handler must only do what is safe in a signal handler, and must not return.
pub unsafe fn on_stack_overflow(handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid `sigaction`, and the caller vouches for the handler.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, ptr::null_mut());
    }
}

/// Writes to standard error and standard output and exits, without a lock or an allocation.
pub fn exit_with(stderr: &[u8], stdout: &[u8], code: c_int) -> ! {
    // SAFETY: each pointer comes with its slice's length. Both calls are safe in a signal handler.
    unsafe {
        libc::write(libc::STDERR_FILENO, stderr.as_ptr().cast(), stderr.len());
        libc::write(libc::STDOUT_FILENO, stdout.as_ptr().cast(), stdout.len());
        libc::_exit(code)
    }
}

/// glibc would reserve 64 MiB for each thread that allocates.
pub fn share_one_heap() {
    // SAFETY: the call only sets a number, and allocates nothing.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
