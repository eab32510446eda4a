"""The paper's two experiments, built from the parts in the folder above."""
