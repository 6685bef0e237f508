# %% [markdown]
# # A tour of one triangle
# Jupytext and VS Code open this file as a notebook. Each cell's last value displays itself.

# %%
from exactrec import Simplex

T = Simplex([(0, 0), (4, 0), (1, 3)])
T

# %% [markdown]
# The error function is a quadratic on each of seven cells.

# %%
T.error

# %%
T.cell([0, 1]).recovery

# %% [markdown]
# The cells, with the contours of the error function. This needs the extra `plot`.

# %%
T.plot()

# %%
T.norms()

# %% [markdown]
# The independent checker's report on the certificate.

# %%
T.certify(full=True)
