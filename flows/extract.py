"""The extraction step under its released name, for programs that drive `open_run` themselves."""

from flows.step1_extract.file import Extracted, Item, Options, extract, our_fault

__all__ = ["Extracted", "Item", "Options", "extract", "our_fault"]
