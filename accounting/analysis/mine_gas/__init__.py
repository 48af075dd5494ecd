"""A mine's methane as it is measured: by station, against the appraisal, and as a balance."""
