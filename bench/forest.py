"""Times scikit-learn's forest on the features that Swath extracted. Usage: forest.py FEATURES.jsonl RUNS"""
import json
import sys
import time

import numpy
from sklearn.ensemble import RandomForestClassifier

rows = [json.loads(line) for line in open(sys.argv[1])]
X = numpy.array([row["features"] for row in rows], dtype="float32")
y = numpy.array([row["label"] for row in rows])

accuracy = RandomForestClassifier(100, n_jobs=-1, oob_score=True, random_state=0).fit(X, y).oob_score_
seconds = []
for seed in range(int(sys.argv[2])):
    start = time.perf_counter()
    RandomForestClassifier(100, n_jobs=-1, random_state=seed).fit(X, y)
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": seconds, "accuracy": accuracy}))
