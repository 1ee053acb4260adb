"""A compiler for reversible circuits."""

import os

# In a checkout `ir/` and `decoders/` lie beside this package; an installed copy holds them.
if not os.path.isdir(os.path.join(__path__[0], "ir")):
    __path__.append(os.path.dirname(__path__[0]))
