"""A notice and the actions around it, as the officer and the customer both see them."""

from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import facts, paragraph, section
from dashboard.ui.markup import Html, badge, joined, link, stacked, tag
from dashboard.ui.tables import Cells, text_table
from overstrength.ledger.notices.letters import NoticeLetter, notice_number
from overstrength.views.actions import ActionLine
from overstrength.views.notices import NoticeLine

_SHORT = 90
_SEQUELS = {"withdrawal": "Withdrawal of", "compliance": "Compliance with", "answer": "Answer to"}
_TONES = {
    "answered": "good",
    "complied with": "good",
    "awaiting reply": "warn",
    "unread": "warn",
    "overdue": "bad",
    "reply overdue": "bad",
    "resample overdue": "bad",
    "resample passed": "good",
    "resample failed": "bad",
}


def state(word: str) -> Html | None:
    """What is overdue or has failed has a mark as well as a colour."""
    tone = _TONES.get(word, "plain")
    mark = "▲ " if tone == "bad" else ""
    return badge(mark + words.sentence_case(word), tone) if word else None


def show_letter(letter: NoticeLetter) -> None:
    facts(
        {
            "To": stacked(letter.business, f"Account {letter.account}", letter.address),
            "Date": words.day(letter.day),
            "Reply by": words.day(letter.reply_by),
            "Signed by": letter.signatory,
        }
    )
    paragraph(letter.wording)
    for item in letter.items:
        section(f"{item.title}: {item.value}", item.statement)
        facts({label: text for label, text in item.particulars if len(text) <= _SHORT})
        for label, text in item.particulars:
            if len(text) > _SHORT:
                paragraph(tag("strong", f"{label}: "), text)
        if item.working.rows:
            text_table(item.working, downloadable=False)


def notice_row(line: NoticeLine, path: str, *, named: bool = True) -> Cells:
    letter = line.letter
    return {
        "Notice": link(letter.number, path, tab="Notices", notice=line.id),
        "Business": line.holder.name if named else "",
        "Served": words.day(letter.day),
        "About": "\n".join(f"{item.title}: {item.value}" for item in letter.items),
        "Reply by": words.day(letter.reply_by),
        "Status": joined(state(line.state), " ", state("unread") if line.unread else None),
    }


def action_row(line: ActionLine, path: str, *, named: bool = False) -> Cells:
    """`path` is the reader's own page of notices."""
    about = None
    if line.notice_id:
        about = link(notice_number(line.notice_id), path, tab="Notices", notice=line.notice_id)
    deadline = line.deadline and f"Comply by {words.day(line.deadline)}"
    return {
        "When": stacked(words.day(line.day), line.entered_by),
        "Business": line.holder.name if named else "",
        "What": stacked(action_name(line), about, deadline),
        "Status": state(line.state),
        "Message": joined(line.text, file_links(line.files)) if line.shown else "",
    }


def action_name(line: ActionLine) -> str:
    if line.amount:
        what = "Penalty" if line.kind == "penalty" else "Cancellation of the penalty"
        return f"{what} of {words.money(*line.amount)}"
    if line.ends:
        kind, day = line.ends
        return f"{_SEQUELS[line.kind]} the {kind} of {words.day(day)}"
    return "Withdrawal of the notice" if line.kind == "withdrawal" else line.kind.capitalize()
