from assessments.intake.models.companies import Company, Contact
from assessments.intake.models.inputs import Attachment, Deal, Input, Quote, SurveyAnswer
from assessments.intake.models.messages import Extract, Message
from assessments.intake.models.uploads import SavedMapping, Upload

__all__ = [
    "Attachment",
    "Company",
    "Contact",
    "Deal",
    "Extract",
    "Input",
    "Message",
    "Quote",
    "SavedMapping",
    "SurveyAnswer",
    "Upload",
]
