"""Where the user's data is kept."""

import os
from pathlib import Path

from platformdirs import user_data_path

from comder_gui import APP_NAME

FOLDER_VARIABLE = "COMDER_DATA_DIR"


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_path(APP_NAME, appauthor=False, roaming=True))
