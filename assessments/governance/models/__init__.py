from assessments.governance.models.cases import Comment, Complaint, Consultation, Correction, Notice
from assessments.governance.models.registers import (
    Attestation,
    Escalation,
    Gift,
    Influence,
    Review,
    Verification,
)

__all__ = [
    "Attestation",
    "Comment",
    "Complaint",
    "Consultation",
    "Correction",
    "Escalation",
    "Gift",
    "Influence",
    "Notice",
    "Review",
    "Verification",
]
