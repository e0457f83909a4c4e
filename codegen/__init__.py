"""From a model to stable products (`stable`), to straight-line programs (`program`), to text (`backends`).

Start with `modules`, which gives a model's module, and `plans`, which puts the steps together.
"""
