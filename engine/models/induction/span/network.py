"""The span parser's neural network in NumPy: embeddings, a BiLSTM, and three output layers.

The outputs are scores for tags, span labels and functions. Backpropagation is written out: each
layer returns its output with a function that takes the output's gradient, stores those of the
weights, and returns the gradient of the input.

A second LSTM layer was tried, and gained nothing.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.models.induction.span import lstm
from engine.models.induction.span.features import Vocabularies
from engine.models.induction.span.span_layer import (
    WIDTHS,
    combine_edges,
    distribute_gradients,
    span_offsets,
)
from engine.support.arrays import Array, Ints, Longs
from engine.support.jit import vector_kernel

_EMBEDDED, _STATE, _SPAN = 128, 96, 128
_FEATURE_DROPOUT, _WORD_DROPOUT, _VECTOR_DROPOUT = 0.3, 0.1, 0.25
_INPUT_DROPOUT, _STATE_DROPOUT, _SPAN_DROPOUT = 0.3, 0.3, 0.1
Weights = dict[str, Array]
Backward = Callable[[Array], Array]


class TokenBatch(NamedTuple):
    """A batch of sentences as the network's input.

    Attributes:
        offsets: (sentences + 1,) where each sentence starts.
        features: (tokens, features per token) rows of the embeddings, or 0 for none.
        vectors: (tokens, width) dense vectors.
    """

    offsets: Longs
    features: Ints
    vectors: Array


class NetworkSizes(NamedTuple):
    features: int
    vectors: int
    tags: int
    labels: int
    contexts: int
    functions: int

    @staticmethod
    def of(inventory: Vocabularies, vectors: int) -> "NetworkSizes":
        counts = {name: len(getattr(inventory, name)) for name in Vocabularies.INDEXES}
        return NetworkSizes(vectors=vectors, **counts)


def weight_shapes(sizes: NetworkSizes) -> dict[str, tuple[int, int]]:
    token = 2 * _STATE + _EMBEDDED
    shapes = {
        "embeddings": (sizes.features, _EMBEDDED),
        "contexts": (sizes.contexts, _SPAN),
        "widths": (WIDTHS, _SPAN),
        "ends": (2, _SPAN),
        "projection": (sizes.vectors, _EMBEDDED),
        "edges": (token, 5 * _SPAN),
    }
    linear = {
        "tags": (token, sizes.tags),
        "labels": (_SPAN, sizes.labels),
        "functions": (_SPAN, sizes.functions),
    }
    for side in ("forward", "backward"):
        linear[side], shapes[f"{side} recurrent"] = (_EMBEDDED, 4 * _STATE), (_STATE, 4 * _STATE)
    return shapes | linear | {f"{name} bias": (1, shape[1]) for name, shape in linear.items()}


def grow_weights(old: Weights, sizes: NetworkSizes, random: np.random.Generator) -> Weights:
    """Initialise weights of these sizes, keeping the old ones. New features start at zero.

    So do new classes, except for the bias of a label.
    """
    weights = {}
    for name, shape in weight_shapes(sizes).items():
        weights[name] = values = np.zeros(shape, np.float32)
        if name == "labels bias":
            values[:] = -6  # Few spans are phrases.
        elif name.startswith(("forward", "backward", "projection", "edges")) and "bias" not in name:
            values[:] = random.standard_normal(shape) * 0.7 / np.sqrt(max(shape[0], 1))
        if name in old:
            values[: old[name].shape[0], : old[name].shape[1]] = old[name]
    return weights


class ForwardPass:
    """One forward pass over a batch. With ``random`` it applies dropout, as in training.

    Attributes:
        tag_scores: (tokens, tags).
        label_scores: (spans, labels).
        hidden: (spans, size) each span's vector.
    """

    def __init__(
        self, weights: Weights, tokens: TokenBatch, random: np.random.Generator | None = None
    ) -> None:
        self._weights, self._tokens, self._random = weights, tokens, random
        self.gradients: Weights = {}
        self._type = weights["edges"].dtype
        embedded, self._embed_back = self._embed()
        states, self._bilstm_back = self._bilstm(embedded)
        states = np.hstack([states, embedded])
        self.tag_scores, self._tags_back = self._linear(states, "tags")
        self.hidden, self._spans_back = self._spans(states)
        self.label_scores, self._labels_back = self._linear(self.hidden, "labels")

    def function_scores(self, spans: Longs, contexts: Ints) -> Array:
        """Compute the (nodes, functions) scores.

        Args:
            spans: (nodes,) each node's row of ``hidden``.
            contexts: (nodes, features) its context features, from ``Vocabularies.context_rows``.
        """
        hidden = self.hidden[spans]
        _add_rows(hidden, self._weights["contexts"], contexts)
        np.maximum(hidden, 0, out=hidden)
        scores, back = self._linear(hidden, "functions")
        self._functions = spans, contexts, hidden > 0, back
        return scores

    def backward(self, tags: Array, labels: Array, functions: Array) -> None:
        """Fill ``gradients`` from the gradients of the three scores.

        ``function_scores`` must have been called first. The gradient of an embedding table has only
        the rows that were used, which are listed under "NAME rows".
        """
        hidden = self._labels_back(labels)
        spans, contexts, is_active, functions_back = self._functions
        of_nodes = functions_back(functions) * is_active
        _scatter_rows(of_nodes, hidden, spans[:, None].astype(np.int32))
        self._table_gradient("contexts", contexts, of_nodes)
        states = self._spans_back(hidden) + self._tags_back(tags)
        self._embed_back(self._bilstm_back(states[:, : 2 * _STATE]) + states[:, 2 * _STATE :])

    def _mask(self, shape: tuple[int, ...], rate: float) -> Array:
        if self._random is None:
            return np.ones(shape, self._type)
        drawn = np.frombuffer(self._random.bytes(int(np.prod(shape))), np.uint8).reshape(shape)
        cut = round(256 * rate)
        mask: Array = (drawn >= cut) * self._type.type(256 / (256 - cut))
        return mask

    def _drop_out(self, values: Array, rate: float) -> tuple[Array, Backward]:
        if self._random is None or not rate:
            return values, lambda gradient: gradient
        mask = self._mask(values.shape, rate)
        return values * mask, lambda gradient: gradient * mask

    def _linear(self, values: Array, name: str) -> tuple[Array, Backward]:
        weights, bias, gradients = (
            self._weights[name],
            self._weights.get(f"{name} bias"),
            self.gradients,
        )
        result = values @ weights
        if bias is not None:
            result += bias

        def back(gradient: Array) -> Array:
            gradients[name] = values.T @ gradient
            if bias is not None:
                gradients[f"{name} bias"] = np.ones((1, len(gradient)), gradient.dtype) @ gradient
            below: Array = gradient @ weights.T
            return below

        return result, back

    def _table_gradient(self, name: str, used: Ints, gradient: Array) -> None:
        rows, places = np.unique(used, return_inverse=True)
        table = np.zeros((len(rows), gradient.shape[1]), gradient.dtype)
        _scatter_rows(gradient, table, places.reshape(used.shape).astype(np.int32))
        table[rows == 0] = 0
        self.gradients[name], self.gradients[f"{name} rows"] = table, rows

    def _embed(self) -> tuple[Array, Callable[[Array], None]]:
        _, features, vectors = self._tokens
        if self._random:
            features = features * (self._random.random(features.shape) >= _FEATURE_DROPOUT)
            is_seen = self._random.random((len(features), 1)) >= _WORD_DROPOUT
            features = features * is_seen
        vectors = self._drop_out(vectors, _VECTOR_DROPOUT)[0]
        embedded = vectors @ self._weights["projection"]
        _add_rows(embedded, self._weights["embeddings"], features)
        embedded, drop_back = self._drop_out(embedded, _INPUT_DROPOUT)

        def back(gradient: Array) -> None:
            gradient = drop_back(gradient)
            self.gradients["projection"] = vectors.T @ gradient
            self._table_gradient("embeddings", features, gradient)

        return embedded, back

    def _bilstm(self, values: Array) -> tuple[Array, Backward]:
        one, one_back = self._lstm(values, "forward", False)
        two, two_back = self._lstm(values, "backward", True)
        states, drop_back = self._drop_out(np.hstack([one, two]), _STATE_DROPOUT)

        def back(gradient: Array) -> Array:
            first, second = np.hsplit(drop_back(gradient), 2)
            below: Array = one_back(first.copy()) + two_back(second.copy())
            return below

        return states, back

    def _lstm(self, values: Array, name: str, backward: bool) -> tuple[Array, Backward]:
        offsets, recurrent = self._tokens.offsets, self._weights[f"{name} recurrent"]
        gates, gates_back = self._linear(values, name)
        steps, gradients = lstm.time_steps(offsets, backward), self.gradients
        states, cells = np.zeros((2, len(values) + 1, len(recurrent)), self._type)
        lstm.run_forward(gates, recurrent, steps, states, cells)

        def back(gradient: Array) -> Array:
            lstm.run_backward(gates, recurrent.T.copy(), steps, cells, gradient)
            before = np.arange(len(values)) + (1 if backward else -1)
            before[steps[0]] = -1
            gradients[f"{name} recurrent"] = states[before].T @ gates
            return gates_back(gates)

        return states[:-1], back

    def _spans(self, states: Array) -> tuple[Array, Backward]:
        """Compute each span's vector from the words at and beside its edges, its mean and width."""
        offsets, weights, gradients = self._tokens.offsets, self._weights, self.gradients
        firsts, lasts = offsets[:-1], offsets[1:] - 1
        parts, edges_back = self._linear(states, "edges")
        first, last, inner, before, after = np.hsplit(parts, 5)
        left, right = np.roll(before, 1, 0), np.roll(after, -1, 0)
        left[firsts], right[lasts] = weights["ends"]
        kept = self._mask((len(firsts), inner.shape[1]), _SPAN_DROPOUT)
        hidden = np.empty((span_offsets(offsets)[-1], inner.shape[1]), self._type)
        combine_edges(
            offsets, left + first, right + last, inner.copy(), weights["widths"], kept, hidden
        )

        def back(gradient: Array) -> Array:
            left, right, inner = np.zeros((3, *first.shape), first.dtype)
            widths = gradients["widths"] = np.zeros_like(weights["widths"])
            distribute_gradients(offsets, hidden, gradient, kept, left, right, inner, widths)
            gradients["ends"] = np.stack([left[firsts].sum(0), right[lasts].sum(0)])
            before, after = np.roll(left, -1, 0), np.roll(right, 1, 0)
            before[lasts] = after[firsts] = 0
            return edges_back(np.hstack([left, right, inner, before, after]))

        return hidden, back


def softmax(scores: Array) -> tuple[Array, Array]:
    """Turn each row into probabilities, in place. Also returns each row's log-sum-exp."""
    np.clip(scores, -40, 40, out=scores)
    np.exp(scores, out=scores)
    totals = scores @ np.ones(scores.shape[1], scores.dtype)
    scores /= totals[:, None]
    return scores, np.log(totals)


@vector_kernel
def _add_rows(out: Array, table: Array, rows: Ints) -> None:
    """``out += table[rows].sum(axis=1)``.

    ``out`` is (N, D), ``table`` is (any, D) and ``rows`` is (N, K).
    """
    for at in range(len(rows)):
        target = out[at]
        for row in rows[at]:
            source = table[row]
            for j in range(len(target)):
                target[j] += source[j]


@vector_kernel
def _scatter_rows(values: Array, table: Array, rows: Ints) -> None:
    """Add ``values[n]`` to each of the ``rows[n]`` of ``table``.

    ``values`` is (N, D), ``table`` is (any, D) and ``rows`` is (N, K).
    """
    for at in range(len(rows)):
        source = values[at]
        for row in rows[at]:
            target = table[row]
            for j in range(len(target)):
                target[j] += source[j]
