"""The map of the proofs. What is claimed comes from the registry, and every status from a run of `verify`."""

from collections.abc import Mapping, Sequence

from extensions.catalogue import NOT_RUN, Catalogue, about, number_name
from extensions.graph import Node, svg
from extensions.markup import badge, found_by, plain, style
from faberkit.claims import Claim
from faberkit.claims.results import FAILED, STATUSES, UNDECIDED
from faberkit.display.markdown import blocks, table, typeset


def _label(site: Catalogue, claim: Claim) -> str:
    """The paper's name for it, with its title where that name and its status would not tell it from another."""
    alike = [c for c in site.claims.values() if (c.name, c.kind, c.ours) == (claim.name, claim.kind, claim.ours)]
    if claim.name and len(alike) == 1 and not claim.ours:
        return claim.name
    return f"{claim.name}: {claim.title}" if claim.name and not claim.ours else claim.title


def _node(site: Catalogue, claim: Claim, root: str, more: str = "") -> Node:
    status = site.status(claim)
    hint = ("We find: " if claim.correction else "") + claim.title
    remark = f"{status}, ours" if claim.ours else status
    return Node(_label(site, claim), f"{root}{site.page(claim)}.html", hint, f"{style(status)} {more}".strip(), remark)


def graph(site: Catalogue, needs: Mapping[Claim, Sequence[Claim]], root: str, styles: Mapping[Claim, str]) -> str:
    nodes = {claim.id: _node(site, claim, root, styles.get(claim, "")) for claim in needs}
    return svg(nodes, {claim.id: [ground.id for ground in grounds] for claim, grounds in needs.items()})


def summary(site: Catalogue) -> str:
    statuses = [site.status(claim) for claim in site.claims.values()]
    counts = [f"{statuses.count(s)}&nbsp;{badge(s)}" for s in (*STATUSES, NOT_RUN) if s in statuses]
    versions = ", ".join(f"{name} {number}" for name, number in site.run["versions"].items())
    return blocks([" &ensp; ".join(counts), f"These come from `{site.run['command']}`, with {plain(versions)}."])


def _below(site: Catalogue, claims: Sequence[Claim]) -> set[Claim]:
    found = [ground for claim in claims for ground in site.grounds(claim)]
    for claim in found:
        found += [ground for ground in site.grounds(claim) if ground not in found]
    return set(found)


def backbone(site: Catalogue) -> str:
    """The numbered results, each standing for all the claims that bear its name."""
    groups = {name: [c for c in site.claims.values() if c.name == name] for name in site.results}
    stated = {name: [site.paper[id] for id in proof.states] for name, proof in site.results.items()}
    below = {name: _below(site, claims) for name, claims in stated.items()}
    earlier = {
        name: [o for o in groups if o != name and below[name] & set(groups[o]) and not below[o] & set(stated[name])]
        for name in groups
    }
    needs = {name: [a for a in its if not any(a in earlier[b] for b in its)] for name, its in earlier.items()}
    nodes, rows = {}, []
    for name, proof in site.results.items():
        first = stated[name][0]
        status = next((s for s in map(site.status, groups[name]) if s in (FAILED, UNDECIDED)), site.status(first))
        star = " *" if any(claim.kind == "erratum" for claim in about(site.paper, proof)) else ""
        nodes[name] = Node(name + star, f"{site.page(first)}.html", proof.title, style(status), status)
        rows.append((f"[{name.replace(' ', '&nbsp;')}](/{site.page(first)}.md)", typeset(proof.title), badge(status)))
    return blocks([svg(nodes, needs), table(("Result", "What it says", "Status"), rows)])


def facts(site: Catalogue) -> str:
    """What the run's proofs take for granted."""
    given = {id for outcome in site.outcomes.values() if outcome["status"] == "proved" for id in outcome["given"]}
    return site.listing([claim for id, claim in site.claims.items() if id in given]) if given else "This run has none."


def sections(site: Catalogue) -> str:
    parts = []
    for section in dict.fromkeys(claim.section for claim in site.claims.values()):
        own = {claim: site.grounds(claim) for claim in site.claims.values() if claim.section == section}
        outside = [ground for grounds in own.values() for ground in grounds if ground not in own]
        drawing = graph(site, dict.fromkeys(outside, ()) | own, "", dict.fromkeys(outside, "outside"))
        heading = f"## Section {section}: {site.paper.sections[section]}"
        parts += [found_by([f"Section {section}"]), heading, drawing, site.listing(list(own))]
    return blocks(parts)


def numbers(site: Catalogue) -> str:
    """Every numbered statement and equation, with the functions that check it."""
    rows = []
    for key in sorted(site.paper.numbers, key=lambda key: key.startswith("equation")):
        label = site.paper.numbers[key]
        found = [f"[`{c.check.__name__}`](#claim-{c.id})" for c in site.claims.values() if label in c.labels]
        rows.append((number_name(key), f"`{label}`", ", ".join(found) or "none"))
    return table(("Number", "LaTeX label", "Checked by"), rows)
