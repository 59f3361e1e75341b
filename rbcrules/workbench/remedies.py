"""The words of the screens and of the HTTP API for each `Advice`, by its code."""

from rbcrules.errors import Fault, worded

_DOWNLOAD = "under Write and Download"
ON_SCREEN = {
    "units": "{units} as the file's units",
    "units-given": "the units chosen for the file are {units}",
    "no-units": "no units were chosen for the file",
    "leave-out-units": "Choose no units for the file",
    "check-encoding": "Save",
    "give-encoding": "save the file as CSV UTF-8.",
    "prefer-either": "by choosing which to use, under Company.",
    "prefer-detail": "by choosing which to use, under Company,",
    "template": "The template under Open a company",
    "a-template": "a template, under Open a company",
    "write-a-template": "There is a template to fill in under Open a company.",
    "list-proposals": "They are all under Proposals.",
    "starter": f"The file to edit, {_DOWNLOAD},",
    "write-a-starter": f"There is a file to start from {_DOWNLOAD}.",
    "rulebook": f"The rulebook, {_DOWNLOAD},",
    "find-ids": "Click any figure to see the lines and factors that make it.",
    "a-proposal": "Open it under Write instead.",
    "a-company": "are opened under Company.)",
    "correct-year": "Correct the year.",
    "choose-rules": "Choose one year-end.",
    "write-target": "Type a number.",
    "vary-another": ".",
    "vary-once": "Choose what to vary, and type its values.",
    "give-rows": "Enter its rows under Company.",
    "read-with": "* Read with the notices below.",
    "in-a-spec": ".",
    "choose-one": "Untick one of them.",
    "add": "Tick {id} too, or choose a later year-end.",
    "leave-out": "Untick this one too: {id}.",
    "try-year": "Choose year-end {year}.",
    "name-workspace": "Start the workbench with one.",
    "record": "Its record, under Proposals,",
    "give-year": "Choose it.",
    "import-wording": "Make one from a copy of the instructions.",
    "name-page": "Say which page it is",
    "read-exposure": "start a new proposal from it.",
    "official": "the official wording",
    "against": "the earlier version",
    "use-factor": "Use it in the line's formula, or take it off the line.",
    "change-source": "Change its Source too, or empty that to print the formula.",
    "rate-unit": "Where it is a rate, say that the amount is a factor and not dollars.",
    "tax-factor": "",
    "carry": "Say where it goes, beside the proposal under Write.",
}
# Advice on specs and proposal files is the same over HTTP as on the command line.
OVER_HTTP = {
    "units": '`"units": "{units}"`',
    "units-given": "`units` is {units}",
    "no-units": "no `units` was given",
    "leave-out-units": "Leave out `units`",
    "check-encoding": "Check `encoding`, or save",
    "prefer-either": "with `prefer` set to detail or totals.",
    "prefer-detail": "with `prefer` set to detail",
    "template": "/api/template",
    "a-template": "a file from /api/template",
    "write-a-template": "/api/template gives one to fill in.",
    "list-proposals": "/api/proposals lists them; the name of one of your own ends in .toml.",
    "starter": "/api/new, given the page,",
    "write-a-starter": "/api/new gives a starter.",
    "rulebook": "/api/show, given the page,",
    "find-ids": "/api/explain shows the ids.",
    "import-wording": "/api/import makes one from `instructions`.",
    "name-page": "Say which page it is with `page`",
    "read-exposure": "send it to /api/new as `exposure`.",
    "official": "`official`",
    "against": "`against`",
    "a-proposal": "Send it in `proposals`, and name it in `rules`, as in 2025+mine.toml.",
    "a-company": "go in `company` or `file`.)",
    "correct-year": "Correct `year`, or give `rules`.",
    "choose-rules": "Choose one ruleset with `rules`.",
    "vary-another": " with `vary`.",
    "vary-once": "Give it as in credit_equity=0.25,0.5,0.75.",
    "give-rows": "Give its rows with the company, or in `schedules`.",
    "name-workspace": "Start the server with one.",
    "record": "Its record, from /api/proposals,",
    "give-year": "Give it in `for`.",
}


def on_screen(words: str) -> str:
    return worded(words, ON_SCREEN)


def for_the_screen(fault: Fault) -> Fault:
    return fault._replace(cause=on_screen(fault.cause), remedy=on_screen(fault.remedy))


def over_http(fault: Fault) -> Fault:
    cause, remedy = (worded(words, OVER_HTTP) for words in (fault.cause, fault.remedy))
    return fault._replace(cause=cause, remedy=remedy)
