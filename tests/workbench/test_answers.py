"""Compare and Plan say all that moved, offer what works, and speak in the blank's words."""

import re

import pytest

from tests.support.workbench import COMPANY, TOTALS, Tab, opened, proposal, tiles

LONGEVITY = "2025-longevity-reinsurance"
ID_OR_SPEC = re.compile(r"[a-z]_[a-z0-9]|20\d\d ?\+\w|@\w|[-+*]=|\.toml|`|--\w|sketch-|2025-[a-z]")


@pytest.fixture
def tab():
    return opened(Tab(), COMPANY)


def done(tab, *controls):
    for control in controls:
        tab.do(*control)
    return tab


def offered(tab, tool):
    return set(tab.screen(f"plan?tool={tool}").xpath("//optgroup/option/@value"))


def test_a_change_in_capital_is_shown_with_its_part_of_the_ratio(tab):
    tab.do("tick", "2025-13-L", "on")
    assert "Change in capital" not in tiles(opened(Tab(), TOTALS).screen("compare"))
    screen = tab.screen("compare")
    (tile,) = screen.xpath("//*[@class='tile'][dt='Change in capital']")
    change = int(tiles(screen)["Change in capital"].replace(",", ""))
    acl = int(screen.xpath("string(//tr[@class='total'][last()]/td[2])").replace(",", ""))
    assert change > 4e6 and f"{change / acl * 100:+.1f} pts" in tile.text_content()


def test_a_proposal_that_lacks_inputs_is_charted_as_unknown(tab):
    done(tab, ("year", "", 2025), ("tick", "2025-13-L", "on"), ("tick", "2025-16-L", "on"))
    chart = " ".join(tab.screen("compare").find_class("wide-chart")[0].itertext())
    assert "Collateral loans" in chart and "n/a" in chart


def test_all_companies_are_in_one_table_even_if_one_cannot_be_worked():
    tab = opened(opened(Tab(), TOTALS), TOTALS | {"company": "Second"})
    done(tab, ("tick", "2025-13-L", "on"), ("input", "c1o", "lots"))
    first, second = (row.text_content() for row in tab.screen("companies").xpath("//tbody/tr"))
    # 257,500,000 becomes 313,262,271: the root of 300² + 400² + 300 x 400, plus 3%, halved.
    assert "257,500,000" in first and "+55,762,271" in first and '"lots"' in second


def test_the_working_of_one_proposals_cost_leaves_the_ticks_and_options_alone():
    tab = done(opened(Tab(), TOTALS), ("tick", "2025-13-L", "on"))
    tab.do("option", "2025-13-L@credit_equity", "0")
    (link,) = tab.screen("impact").xpath("//a[b='+55,762,271']/@href")
    screen = tab.screen(link)
    assert tiles(screen)["Proposed"] == "313,262,271"
    assert all("alone=" in link for link in screen.xpath("//*[@id='working-acl']//td/a/@href"))
    assert tiles(tab.screen("compare"))["Change in ACL, dollars"] == "0"


def test_a_ticked_file_that_gains_a_typo_can_be_unticked(tab):
    tab.upload("mine.toml", proposal(), "proposal")
    done(tab, ("year", "", 2025), ("tick", "mine.toml", "on"))
    tab.do("edit-file", "mine.toml", proposal().replace("title", "titel"))
    assert tab.screen("compare").xpath("//input[@checked][@aria-invalid]/@name") == ["mine.toml"]
    assert tiles(done(tab, ("tick", "mine.toml", "")).screen("compare"))


def test_the_menus_leave_out_what_would_be_refused_and_offer_capital_and_bands(tab):
    assert "common_stock" not in offered(tab, "whatif") and "tac" in offered(tab, "whatif")
    assert {"capital_and_surplus", "longevity_tiers.2"} <= offered(tab, "sweep")
    assert "tac" not in offered(tab, "sweep")
    done(tab, ("change", "0.0", "unqualified_opinion"), ("change", "0.2", "yes"))
    assert not tab.screen("plan").find_class("faults")


def test_a_change_to_an_input_that_the_rules_no_longer_have_says_so(tab):
    before = offered(done(tab, ("year", "", 2025)), "whatif")
    added = offered(done(tab, ("tick", LONGEVITY, "on")), "whatif") - before
    done(tab, ("change", "0.0", min(added)), ("change", "0.2", "50m"), ("tick", LONGEVITY, ""))
    screen = tab.screen("plan")
    assert "not in these rules" in screen.find_class("faults")[0].text_content()
    assert screen.xpath("//*[@id='change-0.2']/@value") == ["50,000,000"]
    assert not done(tab, ("change", "0")).screen("plan").find_class("faults")


def test_a_goal_stays_when_the_ratio_is_changed(tab):
    done(tab, ("plan", "value", "400"), ("plan", "target", "cal_ratio"))
    assert tab.screen("plan?tool=solve").xpath("//*[@id='plan-value']/@value") == ["400"]


def test_a_sweep_leaves_out_a_value_that_is_out_of_range_and_so_does_its_download():
    tab = done(opened(Tab(), TOTALS), ("tick", "2025-13-L", "on"))
    done(tab, ("plan", "swept", "credit_equity"), ("plan", "values", "0, 50%, 1.5"))
    screen = tab.screen("plan?tool=sweep")
    assert "1.5" in screen.find_class("faults")[0].text_content()
    assert "313,262,271" in screen.find_class("paper")[0].text_content()
    (link,) = screen.xpath("//@data-download[contains(., 'csv')]")
    assert len(tab.get(f"/downloads/{link}").text.splitlines()) == 3


def test_marginal_capital_has_the_assets_held_dearest_first_and_finds_the_rest(tab):
    def rows(query=""):
        found = tab.screen(f"plan?tool=marginal{query}").xpath("//*[@id='costs']//tbody/tr")
        return [[cell.text_content().strip() for cell in row] for row in found]

    held = rows()
    costs = [float(row[2].rstrip("%")) for row in held]
    # No asset is charged above 45%, and the ACL is half of RBC.
    assert costs == sorted(costs, reverse=True) and costs[0] < 22.5
    assert all(row[1] != "0" for row in held) and any("Residual" in row[0] for row in held[:5])
    assert any(row[1] == "0" for row in rows("&find=preferred+naic"))


@pytest.mark.parametrize("example", ["insurer", "statement"])
def test_no_screen_shows_an_id_a_spec_or_a_command(example):
    tab = done(Tab(), ("example", "", example), ("year", "", 2025))
    done(tab, *(("tick", id_, "on") for id_ in ("2025-13-L", "2025-16-L", LONGEVITY)))
    done(tab, ("option", "2025-13-L@credit_equity", "0.9"), ("plan", "value", "400"))
    done(tab, ("change", "0.0", "bonds_long_2b"), ("change", "0.2", "50m"))
    done(tab, ("plan", "swept", "bond_factor_2b"), ("plan", "values", "1%, 2%"))

    def ids_on(*addresses):
        for address in addresses:
            words = " ".join(
                " ".join(tab.screen(address).get_element_by_id("main").itertext()).split()
            )
            yield from (
                words[max(m.start() - 80, 0) : m.end() + 60] for m in ID_OR_SPEC.finditer(words)
            )

    tools = (f"plan?tool={tool}" for tool in ("whatif", "solve", "marginal", "sweep"))
    views = (f"company?view={view}" for view in ("read", "missing", "notices", "treaties"))
    assert not (
        found := list(ids_on(*views, "compare", "line", "line?cell=bond_reduction", *tools))
    ), "\n".join(found)
    done(tab, ("change", "0.1", "-="), ("change", "0.2", "900bn"))
    assert tab.screen("plan").find_class("faults") and not list(ids_on("plan"))
    done(tab, ("tick", "sketch-longevity-tar", "on"))
    assert tab.screen("compare").find_class("faults") and not list(ids_on("compare"))


def test_two_years_of_a_company_have_a_bridge_and_five_companies_an_anonymous_exhibit():
    tab = opened(Tab(), TOTALS | {"year": 2024, "tac": 1.03e9})
    assert "Only one year" in tab.words("bridge")
    opened(opened(tab, TOTALS | {"company": "Other"}), TOTALS | {"tac": 1.2875e9})
    (link,) = tab.screen("compare").xpath("//a[contains(., 'from 2024 to 2025')]/@href")
    # The ACL is 257,500,000 in both years.
    assert "from 400% in 2024 to 500% in 2025" in tab.words(link)
    (link,) = tab.screen("compare").xpath("//@data-download[contains(., 'peers=1&format=json')]")
    assert tab.get(f"/downloads/{link}").text != tab.get("/downloads/brief?years&format=json").text
    assert tab.get(f"/downloads/{link}").status_code == 200
    assert "Anonymous" not in done(tab, ("tick", "2025-13-L", "on")).words("compare")
    tab = opened(Tab(), [TOTALS | {"company": f"Secret {n}", "c1o": n * 1e8} for n in range(1, 6)])
    screen = done(tab, ("tick", "2025-13-L", "on")).screen("compare")
    (link,) = screen.xpath("//@data-download[contains(., 'anonymous=1&format=markdown')]")
    answer = tab.get(f"/downloads/{link}")
    assert answer.status_code == 200 and "Secret" not in answer.text + str(answer.headers)
