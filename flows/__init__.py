"""The pipeline. `run` takes the steps in this order, under the writer lock:

    step1_extract   reads a file into figures or index values
    step2_load      archives it, guards it, and stores what was read
    step3_audit     checks the documents whose inputs changed
    step4_tariffs   solves their cases on the latest indices
    step4_charges   solves their assets' fixed charges on the latest MCLR
    step5_publish   validates, records the run, and renames the new warehouse into place

`faults` keeps a fault in any step to the document that met it.
Files come to it from `add`, and from `sources` under the Prefect flows in `nightly`.
"""
