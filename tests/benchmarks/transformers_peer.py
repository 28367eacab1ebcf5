"""Word vectors by transformers in float32. It needs nothing of ours, so any Python can run it.

With FOLDER alone it prints the reference for test_encoder.py. With FOLDER,
a JSON file of sentences and a .npy file to write, it prints the seconds that encoding took.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import torch
from transformers import AutoConfig, AutoModel, AutoTokenizer

WORDS = ["The", "unhurried", "ferryman", "rowed", "12", "Bücher", "across", ",", "twice", "."]
EVERY, BATCH = 48, 16


def load(folder):
    depth = AutoConfig.from_pretrained(folder).num_hidden_layers
    layers = depth // 3, depth * 3 // 4
    model = AutoModel.from_pretrained(folder, num_hidden_layers=layers[1], dtype=torch.float32)
    return AutoTokenizer.from_pretrained(folder), model.eval(), layers


@torch.inference_mode()
def encode(tokenizer, model, layers, sentences):
    found = {}
    order = sorted(range(len(sentences)), key=lambda at: len(sentences[at]))
    for first in range(0, len(order), BATCH):
        rows = order[first : first + BATCH]
        words = [sentences[at] for at in rows]
        batch = tokenizer(words, is_split_into_words=True, padding=True, return_tensors="pt")
        states = model(**batch, output_hidden_states=True).hidden_states
        both = torch.cat([states[layer] for layer in layers], 2).numpy()
        for row, at in enumerate(rows):
            owners = np.array([-1 if word is None else word for word in batch.word_ids(row)])
            found[at] = [both[row, owners == word].mean(0) for word in range(len(sentences[at]))]
    return np.concatenate([found[at] for at in range(len(sentences))])


if __name__ == "__main__":
    parts = load(sys.argv[1])
    if len(sys.argv) == 2:
        values = encode(*parts, [WORDS])[:, ::EVERY].astype(float).round(5).tolist()
        print(json.dumps({"words": WORDS, "every": EVERY, "values": values}))
    else:
        given = json.loads(Path(sys.argv[2]).read_text())
        encode(*parts, given[:BATCH])
        began = time.perf_counter()
        vectors = encode(*parts, given)
        print(time.perf_counter() - began)
        np.save(sys.argv[3], vectors)
