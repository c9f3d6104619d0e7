//! The program: the library's command line, and a tidy end for a run that is cut short.

/// Geometry makes many small, short-lived allocations, at which mimalloc is quicker than the system.
#[cfg(not(unix))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    #[cfg(unix)]
    process::prepare();
    psmdrc::main()
}

/// The only unsafe code in psmdrc. Stable Rust has no hook for a failed allocation, and no safe way
/// to learn that a signal is ignored, as `nohup` has it.
#[cfg(unix)]
#[allow(unsafe_code)]
mod process {
    use std::alloc::{GlobalAlloc, Layout};
    use std::sync::atomic::{AtomicBool, Ordering};

    use libc::{SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int};
    use mimalloc::MiMalloc;

    pub fn prepare() {
        let handler = on_signal as extern "C" fn(c_int) as libc::sighandler_t;
        // SAFETY: no other thread runs yet, and the handler makes only async-signal-safe calls.
        unsafe {
            for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGABRT] {
                if libc::signal(signal, handler) == libc::SIG_IGN && signal != SIGABRT {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
            // A cap on file size then fails the write, as a full disk does.
            libc::signal(SIGXFSZ, libc::SIG_IGN);
            // glibc would reserve 64 MiB for each thread, though only its own few calls use them.
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }

    extern "C" fn on_signal(signal: c_int) {
        if signal == SIGABRT {
            // The runtime aborts where it finds no memory for a new thread, or a stack is full.
            give_up(
                "error: out of memory for a thread, or a fault in psmdrc; this run has no result\n",
            );
        }
        tidy_up();
        // SAFETY: both calls are async-signal-safe. The shell then sees which signal ended the run.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    /// Deletes the unfinished output. Only the first thread to come here returns.
    fn tidy_up() {
        static ENDING: AtomicBool = AtomicBool::new(false);
        // SAFETY: all of these calls are async-signal-safe; the set and the path outlive them.
        unsafe {
            // A second signal on this thread would wait below for ever.
            let mut all = std::mem::zeroed();
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, std::ptr::null_mut());
            while ENDING.swap(true, Ordering::SeqCst) {
                libc::pause();
            }
            if let Some(draft) = psmdrc::abandon_draft() {
                libc::unlink(draft.into_raw());
            }
        }
    }

    #[cold]
    fn give_up(message: &str) -> ! {
        tidy_up();
        // SAFETY: the pointer and length are those of a live string.
        unsafe {
            libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
            libc::_exit(2)
        }
    }

    /// mimalloc, but where Rust would abort for lack of memory, the run ends with exit code 2.
    struct Allocator;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    fn granted(memory: *mut u8) -> *mut u8 {
        if memory.is_null() {
            give_up(
                "error: out of memory, so this run has no result; allow it more, \
                 or ask for less with --threads, --cell or --only\n",
            );
        }
        memory
    }

    // SAFETY: each call goes to mimalloc as it came and its answer comes back as it is; none unwinds.
    unsafe impl GlobalAlloc for Allocator {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { MiMalloc.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { MiMalloc.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            granted(unsafe { MiMalloc.realloc(memory, layout, size) })
        }

        unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
            unsafe { MiMalloc.dealloc(memory, layout) }
        }
    }
}
