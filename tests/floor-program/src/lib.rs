//! Makes a swap's two transfers in one call to p-token, and nothing else. It checks nothing, so it
//! is only for the benchmark.
//!
//! It takes a source, a vault, a signer, another vault, a destination, the program's address for
//! the seeds `[bump]`, and the token program. Its data is the 23 bytes of the batch, then the bump.

#![cfg(any(target_os = "solana", clippy))]
#![allow(unsafe_code)]

use solana_define_syscall::definitions::sol_invoke_signed_c;

/// The length of each account's data, and the writable and signer flags that the call gives it.
const ACCOUNTS: [(u64, u64); 6] = [
    (165, 1),
    (165, 1),
    (0, 1 << 8),
    (165, 1),
    (165, 1),
    (0, 1 << 8),
];
const BATCH_LEN: u64 = 23;
/// The data of an upgradeable program's account only points to its code.
const PROGRAM_LEN: u64 = 36;

/// The bytes that an account takes in the input: its header, data, room to grow and rent epoch.
const fn span(data_len: u64) -> u64 {
    88 + data_len.next_multiple_of(8) + 10_240 + 8
}

/// # Safety
///
/// `input` is the runtime's input, for exactly the accounts and the data above.
#[no_mangle]
pub unsafe extern "C" fn entrypoint(input: *mut u8) -> u64 {
    let mut at = (input as u64).wrapping_add(8);
    let mut metas = [[0; 2]; 6];
    let mut infos = [[0; 7]; 6];
    for (index, (data_len, flags)) in ACCOUNTS.into_iter().enumerate() {
        let [key, owner, lamports, data] = [8, 40, 72, 88].map(|offset| at.wrapping_add(offset));
        metas[index] = [key, flags];
        infos[index] = [key, lamports, data_len, data, owner, 0, 0];
        at = at.wrapping_add(span(data_len));
    }
    let batch = at.wrapping_add(span(PROGRAM_LEN) + 8);
    let instruction = [
        at.wrapping_add(8),
        metas.as_ptr() as u64,
        6,
        batch,
        BATCH_LEN,
    ];
    let seed = [batch.wrapping_add(BATCH_LEN), 1];
    let signer = [seed.as_ptr() as u64, 1];
    // SAFETY: the arrays have the layout of the call's C structures, and point into the input.
    unsafe {
        sol_invoke_signed_c(
            instruction.as_ptr().cast(),
            infos.as_ptr().cast(),
            6,
            signer.as_ptr().cast(),
            1,
        )
    }
}
