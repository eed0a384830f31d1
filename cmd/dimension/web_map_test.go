package main

import "github.com/dimension/dimension/internal/check/browser"

func mapShowsWhereTrafficGoes(r reader) {
	page := r.ringPage()
	r.Open(page, "#network-ring")
	r.sees(".map aside", "2 of 4 links need action", "A-B when C-A fails 40% → 85% short")
	r.lists(".links .band3", "", "")
	r.choose("[name=view]", "normal")
	r.sees(".map aside", "0 of 4 links", "C-A 45% ok")
	r.lists(".links .band3")

	r.Click(".links path", "C-A")
	r.sees(".map aside", "When C-A fails, today", "No traffic is cut off",
		"Falls short A-B +4.5 Gbit/s, A → B 40% → 85% short", "B-C +4.5 Gbit/s, B → C 0% → 45% ok")
	r.sees(".tags", "✕", "▲ 85%")
	r.Open(page, r.address("fail="))
	r.sees(".map aside", "When C-A fails")
	r.Click(".nodes circle", "node C")
	r.sees(".map aside", "When node C fails", "CUT OFF: 1.5 Gbit/s", "A > D")
	r.lists(".links .down", "", "", "")
	r.Click("button", "Restore")
	r.lists(".links .down")

	r.Hover(".links path", "A-B")
	r.sees(".tooltip", "A-B 40% normally today: ok 10 Gbit/s installed", "when C-A fails")

	view := func() string {
		return browser.Evaluate[string](r.Tab, "document.querySelector('.drawing').getAttribute('viewBox')")
	}
	whole := view()
	r.Click(".zoom button", "Zoom in")
	zoomed := view()
	r.Drag(".drawing", 60, 20)
	dragged := view()
	r.lists(".links .down") // a drag is no click
	r.Click(".zoom button", "Fit")
	if zoomed == whole || dragged == zoomed || view() != whole {
		r.t.Errorf("the views are %q, %q, %q and %q", whole, zoomed, dragged, view())
	}

	r.Open(r.ringPage("--set", `network.ring.failures=["links"]`), "#network-ring")
	r.Click(".nodes circle", "node C")
	r.sees(".map aside", "CUT OFF: 1.5 Gbit/s", `counts in no other verdict. To try it, add "nodes"`)
}

func mapFindsPartsAndPaths(r reader) {
	r.Open(r.page("run", "testdata/web/changes.toml"), "#network-coast")
	r.Click("[name=find]", "")
	r.Press("bjorn")
	r.lists(".nodes .found", "")
	r.sees(".map aside", "Found Bjørn node")
	r.Click("aside button", "Fail it")
	r.sees(".map aside", "When node Bjørn fails", "CUT OFF: 3 Gbit/s, in 2 demands. Out of reach: Isle.",
		"A > Isle 2 Gbit/s Isle > C 1 Gbit/s", "Down A-Bjørn Bjørn-C Bjørn-Isle")
	r.sees(".tags", "Bjørn (down)", "Isle (cut off)")
	r.Click("aside button", "A > Isle")
	r.sees(".path", "The path from A to Isle, in this failure", "The demand is 2 Gbit/s. It has no path.")
	r.Click("button", "Restore")
	r.sees(".path", "A-Bjørn A → Bjørn", "Bjørn-Isle Bjørn → Isle")
	r.choose("[name=to]", "C")
	r.sees(".path", "A-Bjørn A → Bjørn, 50% of it", "A-D A → D, 50% of it")
	r.lists(".links .gains", "", "", "", "")

	r.choose("[name=fail]", "A-B")
	r.choose("[name=second]", "A-D")
	r.sees(".map aside", "When A-Bjørn + A-D fail", "Out of reach: A.")

	r.visit("#network-coast?fail=node:Bjørn&find=a&from=A&to=C")
	r.Focus(".map aside")
	const tops = `[scrollY, document.querySelector(".map aside").scrollTop]`
	before := browser.Evaluate[[2]float64](r.Tab, tops)
	browser.Evaluate[int](r.Tab, `document.querySelector(".map aside").scrollTop = 1e4`)
	if after := browser.Evaluate[[2]float64](r.Tab, tops); after[0] != before[0] || after[1] <= before[1] {
		r.t.Errorf("the page and the panel scrolled from %v to %v", before, after)
	}
}

func mapFollowsChanges(r reader) {
	r.Open(r.page("run", "testdata/web/changes.toml"), "#network-coast?fail=link:D-Isle")
	r.sees(".problems", "not in service on this date")
	r.sees(".map aside", "of 4 judged links", "1 link has no verdict", "not judged")

	r.visit("#network-coast?fail=node:Bjørn&date=2027-06-15")
	r.lists(".problems p")
	r.sees(".map aside", "After the change cable", "No traffic is cut off", "D-Isle +2 Gbit/s, D → Isle 0% → 20% ok")
	r.visit("#network-coast?date=2028-01-01")
	r.sees(".map aside", "After the changes cable, retire", "of 3 judged links", "CUT OFF: 3 Gbit/s, in 2 demands. Out of reach: Isle.",
		"4 failures would cut more traffic off, as when A-Bjørn + C-D fail.")
	r.lists(".links path", "", "", "", "")
	r.Click("nav a", "Summary")
	r.sees(".summary tbody", "D-Isle not in service", "A-D not judged")
}

// A percentile of timed demands is not their sum, so the page has the engine's figures for the failures that are tried.
func mapGivesNoStaleVerdict(r reader) {
	demands := r.file(".csv", "time,from,to,traffic\n2026-12-01 10:00,A,B,4G\n2026-12-01 11:00,A,C,3G\n")
	page := r.ringPage("--set", "network.ring.demands="+demands, "--set", `network.ring.failures=["links"]`)
	r.Open(page, "#network-ring?fail=link:A-B&date=2028-01-01")
	r.sees(".map aside", "C-A +2 Gbit/s, A → C 60% → 80% ok")
	r.visit("#network-ring?fail=node:B&date=2028-01-01")
	r.sees(".map aside", "does not hold the loads of this failure on this date")
	r.lists(".links .unknown", "", "")
	r.lists(".map aside .tone")
}

func mapMarksAlternatives(r reader) {
	r.Open(r.page("run", "testdata/web/changes.toml"), "#network-coast")
	r.sees(".map aside", "In the alternatives C-D other: metric 1 → 7 A-C other: build")
	r.sees(".tags", "other: build")
	r.lists(".proposed path", "")
	r.Open(r.page("run", "testdata/web/changes.toml", "--alternative", "other"), "#network-coast")
	r.sees(".map aside", "of 5 judged links", "C-D other: metric 7 A-C other: build")
	r.lists(".proposed path")
}
