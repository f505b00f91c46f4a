//! Runs the neural network, on one core for each caller.

use std::sync::Arc;

use rten::{ModelOptions, NodeId, RunOptions, ThreadPool, Value, op_registry};
use rten_text::TokenId;

use crate::error::Cause;

thread_local! {
    /// rten works only in a pool, and by default all callers share one over every core. With a pool
    /// of one for each, no caller queues behind another. On Linux it has its caller's priority.
    static OWN_POOL: Arc<ThreadPool> = Arc::new(ThreadPool::with_num_threads(1));
}

pub(crate) struct Network {
    graph: rten::Model,
    tokens: NodeId,
    mask: NodeId,
    /// Which sentence of a pair each token is in.
    sentences: NodeId,
    states: NodeId,
}

impl Network {
    pub(crate) fn from_onnx(bytes: Vec<u8>) -> Result<Self, Cause> {
        // Only what the two known builds use is linked.
        #[rustfmt::skip]
        let operators = op_registry!(
            Add, And, Cast, Concat, DequantizeLinear, Div, DynamicQuantizeLinear, Erf, Expand, Gather,
            GatherND, GreaterOrEqual, IsNaN, LayerNormalization, MatMul, MatMulInteger, Max, Mul, Pow,
            Range, ReduceMean, Reshape, Shape, Slice, Softmax, Sqrt, Squeeze, Sub, Transpose,
            Unsqueeze, Where
        );
        let graph = ModelOptions::with_ops(operators).prepack_weights(true).load(bytes)?;
        Ok(Self {
            tokens: graph.node_id("input_ids")?,
            mask: graph.node_id("attention_mask")?,
            sentences: graph.node_id("token_type_ids")?,
            states: graph.node_id("last_hidden_state")?,
            graph,
        })
    }

    /// A vector for each token, one after another.
    pub(crate) fn states(&self, tokens: &[TokenId]) -> Result<Vec<f32>, Cause> {
        let row = |values: Vec<i32>| Value::from_shape([1, tokens.len()], values);
        let inputs = vec![
            (self.tokens, row(tokens.iter().map(|token| token.cast_signed()).collect())?.into()),
            (self.mask, row(vec![1; tokens.len()])?.into()),
            (self.sentences, row(vec![0; tokens.len()])?.into()),
        ];
        let options = RunOptions::default().with_thread_pool(Some(OWN_POOL.with(Arc::clone)));
        let [states] = without_stealing(|| self.graph.run_n(inputs, [self.states], Some(options)))?;
        Ok(states.into_shape_vec::<f32, 3>()?.1)
    }
}

/// A rayon worker that waits for another pool runs its own pool's jobs meanwhile. One of those could
/// wait for a lock that our caller holds, so a plain thread does the waiting instead.
fn without_stealing<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_thread_index().is_none() {
        return work();
    }
    std::thread::scope(|scope| scope.spawn(work).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
