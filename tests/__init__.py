import os

# As the command does. Beside another test process, a pool's idle threads only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
