"""COMDER Margin. The commands are the public interface; every module in here is internal."""

__version__ = "0.1.0"
APP_NAME = "COMDER Margin"
