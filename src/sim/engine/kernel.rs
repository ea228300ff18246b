//! A compiled program, and the machines that run it.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::interpreter::Interpreter;
use super::lanes::Vector;
use super::program::Program;
#[cfg(target_arch = "x86_64")]
use super::x86::{self, Jit};

/// A way to run a program. They all give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Backend {
    Portable,
    Avx2,
    Avx512,
}

impl Backend {
    /// Those that this processor has, the fastest last.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(|backend| match backend {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::has_avx512(),
            other => *other == Self::Portable,
        })
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    /// Runs Rust code with this backend's vector instructions. `work`, and whatever in it should
    /// use them, must be `#[inline(always)]`.
    pub fn vectorised<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self != Self::Portable {
            return x86::vectorised(self == Self::Avx512, work);
        }
        work()
    }
}

enum Body {
    Interpreted(Interpreter),
    #[cfg(target_arch = "x86_64")]
    Native(Jit),
}

/// A compiled [`Program`]. Threads share it, and each makes a [`Machine`] of its own.
pub(crate) struct Kernel<V> {
    body: Arc<Body>,
    /// The size of the working memory, and where the state is in it.
    slots: usize,
    state: Range<usize>,
    vector: PhantomData<V>,
}

impl<V: Vector> Kernel<V> {
    /// Where machine code cannot be made, the interpreter stands in.
    pub fn new(program: &Program, backend: Backend) -> Self {
        let (bits, vector) = (program.next.len(), PhantomData);
        match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 | Backend::Avx512
                if let Some(jit) = Jit::new::<V>(program, backend == Backend::Avx512) =>
            {
                let state = jit.spills..jit.spills + bits;
                Self { body: Arc::new(Body::Native(jit)), slots: state.end, state, vector }
            }
            _ => {
                let interpreter = Interpreter::new(program);
                let slots = interpreter.slots;
                Self {
                    body: Arc::new(Body::Interpreted(interpreter)),
                    slots,
                    state: 0..bits,
                    vector,
                }
            }
        }
    }

    /// A machine whose state is all 0.
    pub fn machine(&self) -> Machine<V> {
        let memory = vec![V::default(); self.slots];
        Machine { body: self.body.clone(), memory, state: self.state.clone() }
    }
}

/// A kernel with a state.
pub(crate) struct Machine<V> {
    body: Arc<Body>,
    memory: Vec<V>,
    state: Range<usize>,
}

impl<V: Vector> Machine<V> {
    pub fn state(&mut self) -> &mut [V] {
        &mut self.memory[self.state.clone()]
    }

    /// Puts every lane in this state.
    pub fn start(&mut self, state: &[bool]) {
        let splat = |bit: bool| if bit { !V::default() } else { V::default() };
        self.state().iter_mut().zip(state).for_each(|(slot, &bit)| *slot = splat(bit));
    }

    /// Runs one cycle or more. `inputs` and `outputs` hold those of each cycle in turn.
    pub fn run(&mut self, inputs: &[V], outputs: &mut [V], cycles: usize) {
        match &*self.body {
            Body::Interpreted(interpreter) => {
                interpreter.run(&mut self.memory, inputs, outputs, cycles);
            }
            #[cfg(target_arch = "x86_64")]
            Body::Native(jit) => jit.run(&mut self.memory, inputs, outputs, cycles),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::engine::Lanes;

    /// Or the tests of those backends would only test the interpreter again.
    #[test]
    fn the_vector_backends_make_machine_code() {
        let program = Program::new(1, 0, |_, inputs, _| (inputs.to_vec(), Vec::new()));
        for backend in Backend::available() {
            let (narrow, wide) =
                (Kernel::<u64>::new(&program, backend), Kernel::<Lanes>::new(&program, backend));
            for body in [narrow.body, wide.body] {
                assert_eq!(matches!(*body, Body::Interpreted(_)), backend == Backend::Portable);
            }
        }
    }
}
