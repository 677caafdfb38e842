//! Keeps the library's code in memory when a host unloads it.
//!
//! An instance joins its own threads, but two things outlive it and cannot be called back: the thread of a
//! file dialog that is still open, and the destructors that Rust leaves on the host's threads. Either would
//! jump into nothing. A host that only lists the classes unloads the library as usual.

#[cfg(unix)]
pub(super) fn stay_loaded() {
    // SAFETY: the loader fills in `own` if it succeeds, with a name that lasts as long as this code. With
    // these flags `dlopen` loads nothing; it only marks what is loaded.
    unsafe {
        let mut own: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(stay_loaded as *const libc::c_void, &mut own) != 0 {
            libc::dlopen(own.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
        }
    }
}

#[cfg(windows)]
pub(super) fn stay_loaded() {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };

    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is any address within the module.
    unsafe { GetModuleHandleExW(flags, stay_loaded as *const u16, &mut std::ptr::null_mut()) };
}
