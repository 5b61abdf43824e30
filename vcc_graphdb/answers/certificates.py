"""The few relationships that are enough to keep the connectivity: the certificates."""

from collections.abc import Iterator

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Found, Judgement
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.choices import CERTIFICATE_KINDS, CertificateKind

CERTIFICATES = {
    kind: Property(f"certificate_{kind}", "relationship", Kind.FLAG, sparse=True)
    for kind in CERTIFICATE_KINDS
}


def stored_certificates(stored: Values) -> dict[CertificateKind, Ints]:
    """The edges that a new certificate of each kind should keep as far as it can, which saves writes."""
    return {kind: stored[declared].positive.astype(np.int32) for kind, declared in CERTIFICATES.items()}


def _find(study: Study) -> Found:
    by_kind = study.findings.certificates
    sizes = {kind: {"edges": len(one.edges), "lower_bound": one.lower_bound} for kind, one in by_kind.items()}
    return Found(
        {CERTIFICATES[kind]: Scalars.on(one.edges) for kind, one in by_kind.items()}, {"certificates": sizes}
    )


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    for kind, declared in CERTIFICATES.items():
        if declared in stored:
            yield [declared], study.verifier.certificate(stored[declared].positive, kind)


ANSWER = Answer(
    "certificates",
    tuple(CERTIFICATES.values()),
    _find,
    chosen=lambda orders: (CERTIFICATES[kind] for kind in orders.certificates),
    check=_check,
    unique=False,
)
