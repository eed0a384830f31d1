package main

import (
	"slices"
	"strings"

	"github.com/chromedp/chromedp/kb"
	"github.com/dimension/dimension/internal/check/browser"
)

// On 2028-01-01 the traffic is 2^(365/365.25) times today's, which is a shade under double.
func verdictsFollowTheDate(r reader) {
	r.Open(r.ringPage(), "")
	r.Focus(dateSlider)
	r.Press(strings.Repeat(kb.ArrowRight, 12))
	r.sees(".reading", "On 2028-01-01: 2 overloaded, 3 short, 3 ok")
	r.Click(".reading a", "")
	r.sees(".summary thead", "verdict on 2028-01-01 load on 2028-01-01")
	r.sees(".summary tbody", "port 10 overloaded 180%", "Málaga ok 60%", "B-C short 0% 90%")
	r.choose("[name=verdict]", "overloaded")
	r.lists(rowNames, "port 9", "port 10")

	r.Click("nav a", "Network ring")
	r.sees(".map aside", "on 2028-01-01", "A-B when C-A fails 80% → 170% short")
	r.lists(".links .band4", "", "")
	r.Click(".links path", "C-A")
	r.sees(".map aside", "When C-A fails, on 2028-01-01", "80% → 170% overloaded", "0% → 90% short")
	r.Focus(dateSlider)
	r.Press(kb.Home)
	r.sees(".map aside", "When C-A fails, today", "40% → 85% short")
}

func everythingSaysItsDate(r reader) {
	const today = "As of today, 2027-01-01"
	r.Open(r.ringPage(), "#overview?date=2028-01-01")
	r.sees(".headlines", "2 overloaded on 2028-01-01", "5 miss a target on 2028-01-01", "3 ok on 2028-01-01",
		"to spend now as of today, 2027-01-01")
	r.Click(".headlines a", "miss a target")
	r.lists(rowNames, "port 9", "port 10", "C-A", "A-B", "B-C")
	r.sees(".stamp", "The others are as of today, 2027-01-01")
	r.Click(".summary a", "B-C")
	r.sees(".verdicts-by-date", "On 2028-01-01, with no upgrade short load: 0% load in the worst failure: 90%", "Today, 2027-01-01 ok")
	r.sees(".stamp", today)

	// Whatever has figures follows the date, or is under a stamp.
	const unstamped = `[...document.querySelectorAll("article.open :is(.notes, .table, .chart)")].filter((e) => !e.closest(".map") &&
		!(e.closest("section")?.firstElementChild ?? e.previousElementSibling).matches(".stamp")).length`
	for _, name := range []string{"Overview", "Budget", "Network ring"} {
		r.Click("nav a", name)
		r.sees(".slider output", "2028-01-01")
		if count := browser.Evaluate[int](r.Tab, unstamped); count > 0 || !slices.Contains(r.Texts(".stamp"), today) {
			r.t.Errorf("%d parts of %s have no date", count, name)
		}
	}
	r.Click(".slider button", "Today")
	r.lists(".stamp")
}

// The first point of the sweep is met, and the worst is not.
func sweepsAgreeWithTheirMap(r reader) {
	r.Open(r.page("run", "testdata/web/sweep.toml"), "")
	r.sees(".headlines", "2 miss a target today")
	r.Click("nav a", "Network ring")
	r.sees(".map", "2 of 4 links need action", "worst point of its sweep")
	r.visit("#network-ring?fail=link:C-A&date=2028-01-01")
	r.sees(".map aside", "80% → 170% overloaded", "0% → 90% short")
}

func unknownAddressesSaySo(r reader) {
	r.Open(r.ringPage(), "#network-ring?fail=link:C-A&date=2028-01-01")
	r.lists(".problems p")
	for address, want := range map[string]string{
		"#summary?date=2028-01-15":      "no figures for the date “2028-01-15”. It shows 2028-01-01.",
		"#summary?date=2031-01-01":      "It shows 2029-01-01.",
		"#summary?date=2028-02-31":      "It shows today.",
		"#summary?date=soon":            "no figures for the date “soon”. It shows today.",
		"#summary?verdict=fine":         "This list has no verdict “fine”.",
		"#network-ring?fail=link:A-Z":   "This network has no failure “link:A-Z”. Nothing is failed.",
		"#network-ring?fail=member:C-A": "no failure “member:C-A”",
		"#network-ring?fail=toString":   "no failure “toString”",
		"#network-ring?from=A&to=Zeta":  "This network has no node “Zeta”.",
	} {
		r.visit(address)
		r.sees(".problems", want)
	}
}
