"""Running sep-mpi, and models in parts for it. CTest names the program in SEP_MPI and its launcher in MPIEXEC."""

import os

from harness import SEP

SEP_MPI = os.environ.get("SEP_MPI", str(SEP.with_name("sep-mpi")))
MPIEXEC = os.environ.get("MPIEXEC", "mpirun")
# More ranks than cores, on shared memory and loopback alone. Open MPI leaks by design, and refuses root unless told.
ENVIRONMENT = os.environ | {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm_rsh_agent": "",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_orte_execute_quiet": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "ASAN_OPTIONS": "detect_leaks=0",
}

TABLES = 'table e = "edges-*.csv" split user; table camps = "campaigns.csv" key name; set users = e.user;\n'
ONE = "one[u in users]: sum(x[k] for k in e if k.user = u) <= 1;\n"
SPEND = "sum(k.cost*x[k] for k in e if k.campaign = c)"
BUDGET = f"budget[c in camps]: {SPEND} <= c.budget;\n"
MATCHING = TABLES + "var x[e] >= 0; maximize sum(e.value*x - 0.05*x^2);\n" + ONE + BUDGET


def command(ranks, *arguments):
    return [MPIEXEC, "-n", str(ranks), SEP_MPI, *arguments]


def matching_tables(rng, users, campaigns, files=4, digits=4):
    """The last campaign has one edge in all. Few digits make many ties."""
    tables = {"campaigns.csv": "name,budget\n"}
    for c in range(campaigns):
        tables["campaigns.csv"] += f"C{c},{round(rng.uniform(0.2, 1) * users / campaigns, 1)}\n"
    for part in range(files):
        edges, people = ["user,campaign,value,cost\n"], ["name,limit\n"]
        for user in range(part * users // files, (part + 1) * users // files):
            people.append(f"u{user},{rng.randint(1, 3)}\n")
            chosen = rng.sample(range(campaigns - 1), rng.randint(1, min(6, campaigns - 1)))
            for c in chosen + [campaigns - 1] * (user == users - 1):
                edges.append(f"u{user},C{c},{round(rng.uniform(1, 5), digits)},{round(rng.uniform(1, 2), digits)}\n")
        tables |= {f"edges-{part}.csv": "".join(edges), f"users-{part}.csv": "".join(people)}
    return tables
