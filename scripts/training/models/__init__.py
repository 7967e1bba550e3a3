"""A module or a folder for each model: its samples, its network, its loss and its export.

The module that `lock.MODELS` names has two functions. `build(run)` writes the model's files into
`run.out`, and returns its steps. `errors(run, folder)` measures the files in a folder on held-out data; less is better.
It also has `WEIGHTS`, which says what each of those errors counts for at the gate, and `CONTINUES`,
which says whether it goes on from the shipped weights.
"""
