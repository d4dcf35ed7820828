import os

# The matrices here are small, and BLAS threads would only compete with the robots.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
