//! The entry point and the heap, without Anchor, which would be compiled again for this program.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::{ptr, slice};

use solana_define_syscall::definitions::sol_set_return_data;

const HEAP_START: usize = 3 << 32;
const HEAP_BYTES: usize = 32 * 1024;

/// Hands out the heap from its first word up, and keeps the count of bytes used in that word.
struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

// SAFETY: blocks are aligned, never overlap, and lie in the heap that the runtime maps and zeroes.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: nothing else uses the heap's first word.
        let used = unsafe { &mut *(HEAP_START as *mut usize) };
        let start = (*used).max(8).next_multiple_of(layout.align());
        *used = start + layout.size();
        if *used > HEAP_BYTES {
            return ptr::null_mut();
        }
        (HEAP_START + start) as *mut u8
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

/// # Safety
///
/// `input` is the runtime's input: a count of accounts, then with none the data after its length.
#[no_mangle]
unsafe extern "C" fn entrypoint(input: *const usize) -> u64 {
    // SAFETY: the caller's promise.
    unsafe {
        assert_eq!(*input, 0, "the probe takes no accounts");
        let answer = crate::answer(slice::from_raw_parts(input.add(2).cast(), *input.add(1)));
        sol_set_return_data(answer.as_ptr(), answer.len() as u64);
    }
    0
}
