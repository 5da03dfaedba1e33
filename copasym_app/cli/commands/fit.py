"""`copasym fit`: copulas fitted to one pair, and their risk figures."""

from argparse import Namespace

from copasym_app.cli import records, terminal
from copasym_app.cli.records import Record, fields_of, pair_record
from copasym_app.cli.steps import finish, heading, prepare
from copasym_app.tables import models as model_tables
from copasym_app.wording.models import fits as risk_words
from copasym_app.wording.models.choice import fit_finding
from copasym_core.copulas.bayes import check_bayes_family
from copasym_core.copulas.families import FAMILIES, family_class
from copasym_core.workflow.models.modelling import Modelling, RiskComparison

_WHOLE_PORTFOLIO = "For a whole portfolio, and a backtest, use `copasym risk`."


def run(args: Namespace) -> None:
    for family in args.bayes:
        check_bayes_family(family)
    wanted = {family_class(name).family for name in ("gaussian", "t", *args.family, *args.bayes)}
    study, analysis = prepare(args)
    pair = analysis.pair
    models = Modelling(pair, tuple(name for name in FAMILIES if name in wanted or not args.family))
    tick = terminal.Ticker()
    models.rows(lambda rows: tick("Fitting models", len(rows), models.count))
    # Scripts get the best asymmetric model's figures, whether or not the data support it.
    risk = (models.risk if args.json else models.preferred_risk)(study.risk)
    warnings = finish(args, study, analysis)
    more = [text for text in risk_words.risk_cautions(pair, risk) if text not in warnings]
    for family in args.bayes:
        posterior = models.posterior(
            family, lambda share: tick("Sampling, in percent", int(100 * share), 100)
        )
        more += risk_words.posterior_cautions(posterior)
    terminal.warn(more)
    if args.json:
        print(records.dumps(models_record(models, risk) | {"warnings": warnings + more}))
        return
    heading(analysis)
    terminal.say(*fit_finding(models), *risk_words.risk_findings(pair, risk))
    terminal.say(risk_words.IN_SAMPLE, _WHOLE_PORTFOLIO)
    terminal.table(model_tables.risk_table(pair, risk))
    terminal.table(model_tables.ranking_table(models.rows(), models.posteriors))
    terminal.table(model_tables.parameters_table([row for row, _ in risk.models]))
    for posterior in models.posteriors.values():
        terminal.table(model_tables.posterior_table(posterior, analysis.confidence))


def models_record(models: Modelling, risk: RiskComparison) -> Record:
    rows = [
        {
            "model": row.key,
            **fields_of(row.fit),
            "ks_distance": row.ks_distance,
            "ang_chen": row.ang_chen,
            "tail_dependence": row.tails,
        }
        for row in models.rows()
    ]
    return pair_record(models.pair) | {
        "models": rows,
        "preferred": models.preferred.key,
        "posteriors": [
            fields_of(p, "draws") | {"dic_reliable": p.dic_reliable}
            for p in models.posteriors.values()
        ],
        "risk": fields_of(risk, "models")
        | {
            "asymmetry_fits": risk.asymmetry_fits,
            "figures": {row.key: figures for row, figures in risk.models},
        },
    }
