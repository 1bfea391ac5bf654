//! Room for other people's recursion.

/// Only address space is reserved; what is never touched costs no memory.
const BYTES: usize = 256 << 20;

/// Runs `work` on a thread with a very large stack. Shader compilers, naga's and the driver's,
/// recurse once for each link in a chain of expressions.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(BYTES).spawn_scoped(scope, work)?;
        Ok(crate::panics::joined(thread))
    })
}
