"""The report as JUnit XML, which CI services show case by case."""

from xml.etree import ElementTree

from refbelts.validate._judge import Verdict
from refbelts.validate._report import Report
from refbelts.validate._summary import details, inputs_text


def junit(report: Report) -> str:
    """One test for each case. It holds a failure or an error exactly if the run fails."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=report.suite.name)

    def add(name: str, outcome: str | None, message: str, text: str = "") -> None:
        test = ElementTree.SubElement(suite, "testcase", classname=report.suite.name, name=name)
        if outcome:
            ElementTree.SubElement(test, outcome, message=message).text = text

    for verdict in report.verdicts:
        add(verdict.case.id, *_outcome(report, verdict))
    for identifier in report.unknown_ids:
        add(identifier, "failure", "listed as a known failure, but not a case of this suite")
    if not report.judged:
        add("any-case-judged", "failure", "nothing was judged")
    for element in (root, suite):
        element.set("tests", str(len(suite)))
        for name, outcome in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(name, str(len(suite.findall(f"testcase/{outcome}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _outcome(report: Report, verdict: Verdict) -> tuple[str | None, str, str]:
    reason, inputs = report.known.get(verdict.case.id), inputs_text(verdict.case)
    if change := report.regressions.get(verdict.case.id):
        return "failure", f"worse than the baseline: {change}", "\n".join(details(report, verdict))
    if verdict.status == "unsupported":
        return "skipped", f"unsupported: {verdict.message}".removesuffix(": "), inputs
    if reason is not None and verdict.failed:
        return "skipped", f"known failure: {reason}", inputs
    if reason is not None:
        return "failure", f"listed as a known failure, but passed: {reason}", inputs
    if not verdict.failed:
        return None, "", ""
    kind = "failure" if verdict.status == "wrong" else "error"
    return kind, f"{verdict.status}: {verdict.message}", "\n".join(details(report, verdict))
