"""Times transformers' own pipeline, for load_text.py, in an environment that has it and PyTorch.

Takes the model's name, reads a JSON list of texts, and prints wall and CPU seconds.
"""

import json
import sys
import time

from transformers import pipeline


def main() -> None:
    texts = json.load(sys.stdin)
    # With a stride, a long text is read whole and not cut at 512 tokens.
    find = pipeline("ner", sys.argv[1], device="cpu", aggregation_strategy="first", stride=16)
    find("The clock starts once the model has read about London.")
    wall, cpu = time.perf_counter(), time.process_time()
    names = sum(map(len, find(texts)))
    print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, names]))


if __name__ == "__main__":
    main()
