"""Build a transformer as an ONNX graph from its weights, so that no downloaded code is run."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

from engine.models.encoders.architecture import Architecture
from engine.support.arrays import Array

_RUNTIME = "com.microsoft"
# Without VNNI, a processor adds two products in 16 bits, which weights of 8 bits would overflow.
_WEIGHT_LIMIT, _ACTIVATION_LIMIT = 63, 127


class _GraphBuilder:
    def __init__(self, tensor: Callable[[str], Array], shape: Architecture, exact: bool) -> None:
        self._tensor, self._shape, self._exact = tensor, shape, exact
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def add(self, operator: str, *inputs: str | Array | np.generic, **attributes: Any) -> str:
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        output = f"node{len(self.nodes)}"
        # onnxruntime 1.20 cannot fuse nodes that have no names.
        self.nodes.append(helper.make_node(operator, names, [output], output, **attributes))
        return output

    def _constant(self, values: Array | np.generic) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(values), name))
        return name

    def _parameters(self, *names: str) -> list[Array]:
        parts = ("weight", "bias")
        return [np.concatenate([self._tensor(f"{n}.{part}") for n in names]) for part in parts]

    def normalise(self, values: str, name: str) -> str:
        epsilon = self._shape.epsilon
        return self.add("LayerNormalization", values, *self._parameters(name), epsilon=epsilon)

    def project(self, values: str, *names: str) -> str:
        """Add a linear layer, quantised to 8 bits unless ``exact``.

        Each token has a scale of its own, so its result does not depend on the rest of the batch.
        """
        weight, bias = self._parameters(*names)
        if self._exact:
            return self.add("Add", self.add("MatMul", values, weight.T), bias)
        steps = np.abs(weight).max(1) / _WEIGHT_LIMIT + np.float32(1e-12)
        rounded = np.rint(weight.T / steps).astype(np.int8)
        largest = self.add("ReduceMax", self.add("Abs", values), axes=[-1])
        largest = self.add("Add", largest, np.float32(1e-12))
        step, zero = np.float32(1 / _ACTIVATION_LIMIT), np.uint8(128)
        small = self.add("QuantizeLinear", self.add("Div", values, largest), step, zero)
        product = self.add(
            "MatMulIntegerToFloat", small, rounded, step, steps, zero, domain=_RUNTIME
        )
        return self.add("Add", self.add("Mul", product, largest), bias)

    def attend(self, values: str, name: str) -> str:
        heads, width = self._shape.heads, self._shape.width
        together = self.project(values, *(f"{name}.{part}" for part in ("query", "key", "value")))
        split = self.add("Reshape", together, np.array([0, 0, 3, heads, width // heads], np.int64))
        query, key, value = (
            self.add("Transpose", self.add("Gather", split, np.int64(at), axis=2), perm=order)
            for at, order in enumerate(([0, 2, 1, 3], [0, 2, 3, 1], [0, 2, 1, 3]))
        )
        scores = self.add(
            "Mul", self.add("MatMul", query, key), np.float32((width // heads) ** -0.5)
        )
        mixed = self.add("MatMul", self.add("Softmax", self.add("Add", scores, "padding")), value)
        mixed = self.add("Transpose", mixed, perm=[0, 2, 1, 3])
        return self.add("Reshape", mixed, np.array([0, 0, width], np.int64))

    def layer(self, values: str, name: str) -> str:
        attended = self.attend(values, f"{name}.attention.self")
        attended = self.project(attended, f"{name}.attention.output.dense")
        values = self.add("Add", values, attended)
        values = self.normalise(values, f"{name}.attention.output.LayerNorm")
        wide = self.project(values, f"{name}.intermediate.dense")
        narrow = self.project(self.add("Gelu", wide, domain=_RUNTIME), f"{name}.output.dense")
        return self.normalise(self.add("Add", values, narrow), f"{name}.output.LayerNorm")


def build_session(
    tensor: Callable[[str], Array], shape: Architecture, layers: Sequence[int], exact: bool
) -> Any:
    """Build an onnxruntime session, which runs on the thread that calls it.

    Its inputs are "embeddings" (batch, pieces, width) and "padding" (batch, 1, 1, pieces), which is
    0 for a piece and very negative for padding.

    Args:
        tensor: Loads a weight by its name.
        layers: The layers whose outputs it gives, counted from 1.
        exact: Compute in float32 instead of quantising.
    """
    builder = _GraphBuilder(tensor, shape, exact)
    states = [builder.normalise("embeddings", "embeddings.LayerNorm")]
    for layer in range(max(layers)):
        states.append(builder.layer(states[-1], f"encoder.layer.{layer}"))

    def declare(name: str, *sizes: int | str) -> Any:
        return helper.make_tensor_value_info(name, TensorProto.FLOAT, sizes)

    sizes = "batch", "pieces", shape.width
    inputs = [declare("embeddings", *sizes), declare("padding", "batch", 1, 1, "pieces")]
    outputs = [declare(states[layer], *sizes) for layer in layers]
    graph = helper.make_graph(builder.nodes, "encoder", inputs, outputs, builder.constants)
    versions = [helper.make_opsetid("", 17), helper.make_opsetid(_RUNTIME, 1)]
    model = helper.make_model(graph, opset_imports=versions, ir_version=8)
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 4
    return onnxruntime.InferenceSession(
        model.SerializeToString(), options, ["CPUExecutionProvider"]
    )
