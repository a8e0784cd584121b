"""The models. Each module holds one: its interval function, its posterior and its description."""

from refbelts._models.binned import BINNED
from refbelts._models.events import EVENTS
from refbelts._models.gaussian import GAUSSIAN
from refbelts._models.onoff import ONOFF
from refbelts._models.poisson import POISSON

MODELS = {model.name: model for model in (POISSON, GAUSSIAN, EVENTS, ONOFF, BINNED)}
