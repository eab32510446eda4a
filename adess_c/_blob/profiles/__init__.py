"""The ways to store a trellis. The rest of the package asks a `Profile`, and knows none by its name."""

from ..._trellis.config import Config
from .column import Column
from .profile import Profile
from .rounded import Rounded
from .table import Table
from .window import Window

# In the order of their numbers in include/adess_format.h.
BY_NAME: dict[str, Profile] = {profile.name: profile for profile in (Table(), Column(), Rounded(), Window())}
PROFILES = tuple(BY_NAME)


def profile_of(config: Config) -> Profile:
    return BY_NAME[config.profile]
