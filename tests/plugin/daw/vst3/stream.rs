//! A stream in memory.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use vst3::ComWrapper;
use vst3::Steinberg::*;

pub struct Stream(RefCell<Cursor<Vec<u8>>>);

impl vst3::Class for Stream {
    type Interfaces = (IBStream,);
}

/// Lends `call` a stream of these bytes. Returns what is in it afterwards, if the call succeeded.
pub fn through_stream(bytes: &[u8], call: impl FnOnce(*mut IBStream) -> tresult) -> Option<Vec<u8>> {
    let stream = ComWrapper::new(Stream(RefCell::new(Cursor::new(bytes.into()))));
    (call(stream.as_com_ref().unwrap().as_ptr()) == kResultOk).then(|| stream.0.take().into_inner())
}

unsafe fn report<T>(target: *mut T, value: T) -> tresult {
    if !target.is_null() {
        unsafe { target.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, target: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; wanted as usize];
        let read = self.0.borrow_mut().read(&mut bytes).unwrap();
        unsafe {
            target.cast::<u8>().copy_from(bytes.as_ptr(), read);
            report(count, read as i32)
        }
    }

    unsafe fn write(&self, source: *mut c_void, length: i32, count: *mut i32) -> tresult {
        unsafe {
            self.0
                .borrow_mut()
                .write_all(std::slice::from_raw_parts(source.cast(), length as usize))
                .unwrap();
            report(count, length)
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        unsafe { report(position, self.0.borrow_mut().seek(from[mode as usize]).unwrap() as i64) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        unsafe { report(position, self.0.borrow().position() as i64) }
    }
}
