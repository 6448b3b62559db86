"""Fits the `svm` decoder. The fit is not in the decoder's module, because decoders may not import scikit-learn."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep.psd_threshold import WINDOW_S, OzSpectra
from bci_assist.decoders.ssvep.svm import KernelMachine, features_of
from bci_assist.decoders.ssvep.thresholds import FEWEST_SEGMENTS, FIT_FALSE_ALARMS, MODEL_VERSION, cued_segments
from bci_assist.errors import UserError
from bci_assist.values.eeg import Recording
from bci_assist.values.stimulus import Stimulus

MOST_SVM_ROWS = 600  # of each class; the paper found no gain beyond 200
SVM_GAMMA, SVM_C = 0.2, 1.0


def fit_svm(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """Fits one SVM that tells SSVEP from none at any frequency. The recordings may be of several people."""
    from sklearn.svm import SVC  # slow to import, and needed only here

    segments = cued_segments(recordings, stimuli, WINDOW_S, OzSpectra)
    present = features_of(np.concatenate([segments.looking_at(i) for i in range(len(stimuli))]))
    absent = features_of(np.concatenate([segments.ignoring(i) for i in range(len(stimuli))]))
    if len(absent) < FEWEST_SEGMENTS:
        raise UserError("The svm decoder needs examples without a response. Record `rest`, or a second frequency.")
    ceiling = np.quantile(present, 0.98, axis=0)
    classes = [np.minimum(rows[:: -(-len(rows) // MOST_SVM_ROWS)], ceiling) for rows in (absent, present)]
    labels = np.repeat([0, 1], [len(rows) for rows in classes])
    fitted = SVC(C=SVM_C, kernel="rbf", gamma=SVM_GAMMA, class_weight="balanced").fit(np.concatenate(classes), labels)
    machine = {
        "support_vectors": fitted.support_vectors_.round(4).tolist(),
        "weights": fitted.dual_coef_[0].round(5).tolist(),
        "intercept": float(fitted.intercept_[0]),
        "gamma": SVM_GAMMA,
        "ceiling": ceiling.tolist(),
    }
    # The classes weighed the same in training, but in use most frequencies are unattended most of the time.
    threshold = np.quantile(KernelMachine(machine)(absent[:: -(-len(absent) // 3000)]), 1 - FIT_FALSE_ALARMS)
    return {"version": MODEL_VERSION, **machine, "threshold": max(float(threshold), 0.0)}
