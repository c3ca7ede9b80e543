"""A seeded campaign on the claim of docs/code-map.md: what an untrusted function returns cannot make a wrong answer
proven, nor make an exact ``Polyhedron`` give a wrong value.

| Module | Its job |
|---|---|
| `functions` | Finds the untrusted functions. |
| `patching` | Comes between a function and the library's calls of it. |
| `changes`, `faults` | What is handed back in place of the honest value, and on which calls. |
| `examples`, `workload`, `workloads` | The data, the kinds of public call, and the list of those that are made. |
| `geometry`, `reading`, `judges/` | Decide in plain Fractions whether an answer is wrong. |
| `runs`, `watchdog` | One workload under one fault, and the end to it. |
| `campaign` | The choice of the runs, and their count. |
"""
