//! A compiled program, and the machines that run it.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::array::{Array, Contents};
use super::interpreter::Interpreter;
use super::lanes::{Vector, splat};
use super::program::Program;
use super::stages::Stages;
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

impl Body {
    /// Where machine code cannot be made, the interpreter stands in.
    fn new<V: Vector>(program: &Program, backend: Backend) -> Self {
        match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 | Backend::Avx512
                if let Some(jit) = Jit::new::<V>(program, backend == Backend::Avx512) =>
            {
                Self::Native(jit)
            }
            _ => Self::Interpreted(Interpreter::new(program)),
        }
    }

    /// The slots of working memory that it needs before the state, and after it.
    fn margins(&self) -> [usize; 2] {
        match self {
            Self::Interpreted(interpreter) => [0, interpreter.temporaries],
            #[cfg(target_arch = "x86_64")]
            Self::Native(jit) => [jit.spills, 0],
        }
    }

    /// The state begins at `slots[state]`.
    fn run<V: Vector>(
        &self,
        slots: &mut [V],
        state: usize,
        inputs: &[V],
        outputs: &mut [V],
        cycles: usize,
    ) {
        let slots = &mut slots[state - self.margins()[0]..];
        match self {
            Self::Interpreted(interpreter) => interpreter.run(slots, inputs, outputs, cycles),
            #[cfg(target_arch = "x86_64")]
            Self::Native(jit) => jit.run(slots, inputs, outputs, cycles),
        }
    }
}

struct Code {
    backend: Backend,
    stages: Stages<Body>,
    arrays: Vec<Arc<Contents>>,
    /// The size of the working memory, and where the state is in it.
    slots: usize,
    state: Range<usize>,
    inputs: usize,
    outputs: usize,
}

/// A compiled [`Program`]. Threads share it, and each makes a [`Machine`] of its own.
pub(crate) struct Kernel<V> {
    code: Arc<Code>,
    vector: PhantomData<V>,
}

impl<V: Vector> Kernel<V> {
    pub fn new(program: &Program, backend: Backend) -> Self {
        let stages = Stages::new(program, |stage| Body::new::<V>(stage, backend));
        let [before, after] = [0, 1].map(|side| {
            stages.each.iter().map(|stage| stage.code.margins()[side]).max().unwrap_or(0)
        });
        let code = Code {
            backend,
            arrays: program.arrays.iter().map(|array| array.contents.clone()).collect(),
            slots: before + stages.state + after,
            state: before..before + program.next.len(),
            inputs: program.inputs,
            outputs: program.outputs.len(),
            stages,
        };
        Self { code: Arc::new(code), vector: PhantomData }
    }

    /// A machine whose state is all 0, and whose arrays hold their power-up contents.
    pub fn machine(&self) -> Machine<V> {
        let code = self.code.clone();
        let arrays = code.arrays.iter().map(|contents| Array::new(contents)).collect();
        Machine { slots: vec![V::default(); code.slots], arrays, code }
    }
}

/// A kernel with a state.
pub(crate) struct Machine<V> {
    code: Arc<Code>,
    slots: Vec<V>,
    /// A cycle's writes wait until the next one begins, so these are still what the last one read.
    pub(super) arrays: Vec<Array>,
}

impl<V: Vector> Machine<V> {
    pub fn state(&mut self) -> &mut [V] {
        &mut self.slots[self.code.state.clone()]
    }

    /// Puts every lane in this state.
    pub fn start(&mut self, state: &[bool]) {
        self.state().iter_mut().zip(state).for_each(|(slot, &bit)| *slot = splat(bit));
    }

    /// Runs one cycle or more. `inputs` and `outputs` hold those of each cycle in turn.
    pub fn run(&mut self, inputs: &[V], outputs: &mut [V], cycles: usize) {
        let Self { code, slots, arrays } = self;
        let (Stages { each, writes, .. }, state) = (&code.stages, code.state.start);
        if arrays.is_empty() {
            return each[0].code.run(slots, state, inputs, outputs, cycles);
        }
        code.backend.vectorised(
            #[inline(always)]
            || {
                for cycle in 0..cycles {
                    for (array, &port) in arrays.iter_mut().zip(writes) {
                        array.write(&slots[state + port..]);
                    }
                    let inputs = &inputs[cycle * code.inputs..];
                    let outputs = &mut outputs[cycle * code.outputs..];
                    for stage in each {
                        stage.code.run(slots, state, inputs, outputs, 1);
                        for &(array, port) in &stage.reads {
                            arrays[array].read(&mut slots[state + port..]);
                        }
                    }
                }
            },
        );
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
            for code in [narrow.code, wide.code] {
                let body = &code.stages.each[0].code;
                assert_eq!(matches!(*body, Body::Interpreted(_)), backend == Backend::Portable);
            }
        }
    }
}
