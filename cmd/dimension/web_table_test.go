package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp/kb"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
)

func opensOnWhatNeedsAction(r reader) {
	r.Open(r.ringPage(), "")
	r.lists("h1", "Ring and access")
	r.sees(".headlines", "1 overloaded today", "4 miss a target today", "4 ok today", "2,000 to spend now")
	r.sees("section:first-of-type", "Order now", "port 9 1 × 10 Gbit/s 2027-01-01", "Spend by quarter")
	r.sees(".notes", "CUT OFF")
	r.Click(".headlines a", "miss a target")
	r.lists(rowNames, "port 9", "port 10", "C-A", "A-B")
}

func tableIsSearchedFilteredSortedAndShared(r reader) {
	page := r.ringPage()
	r.Open(page, "#summary")
	r.sees(".tally", "8 rows")
	r.Click("[type=search]", "")
	r.Press("MALAGA south")
	r.lists(rowNames, "Málaga")
	r.Click("button", "Clear the filters")

	r.choose("[name='columns.region']", "south")
	r.lists(rowNames, "port 9", "Málaga")
	r.choose("[name=verdict]", "needs")
	r.lists(rowNames, "port 9")
	r.sees(".tally", "1 of 8 rows")
	r.Click("button", "Clear the filters")

	r.Press("port")
	r.Click("th button", "name")
	r.lists(rowNames, "port 9", "port 10")
	r.Click("button", "Clear the filters")
	r.Click("th button", "traffic today") // 900 Mbit/s is less than 1.2 Gbit/s
	r.lists(rowNames, "B-C", "quiet", "port 10", "port 9", "C-D", "Málaga", "A-B", "C-A")
	r.Click("th button", "traffic today")
	r.choose("[name='columns.region']", "north")
	r.lists(rowNames, "port 10", "quiet")

	r.Open(page, r.address("north"))
	r.lists(rowNames, "port 10", "quiet")
	r.lists("th[aria-sort=descending]", "traffic today")
	r.Click(".summary td", "900 Mbit/s")
	r.lists("h1", "port 10")
	shared := r.address("element/")
	r.Click(".up", "Summary")
	r.lists(rowNames, "port 10", "quiet")

	r.Open(page, shared)
	r.sees("article", "SHORT: port 10", "Load is 90% (target 80%)", "region north")
	r.sees(".chart figcaption", "Traffic")
	r.Open(page, "#element/gone")
	r.sees("article", "nothing at that address")
}

// manyLinks is an inventory of 700 in which the later a link comes, the fuller it is. Each needs one order, and the last
// 102 are late for it. Every fifth is in the north.
func (r reader) manyLinks() string {
	table := "name,in_place.rate,in_place.count,traffic,region\n"
	for i := range 700 {
		table += fmt.Sprintf("link %d,10G,1,%dM,%s\n", i, 5005+5*i, []string{"north", "northeast", "south", "west", "Bjørn"}[i%5])
	}
	return r.page("link", "table="+r.file(".csv", table), "target.load=80%", "growth=30%", "horizon=22 months", "as_of=2027-01-01",
		"lead_time=1 day", `ports=[{rate="10G",cost=1000}]`)
}

func largeReviewKeepsDetailForTheWorst(r reader) {
	r.Open(r.manyLinks(), "#summary")
	r.sees(".notes", "Only the worst 50")
	r.sees(".tally", "700 rows; the first 100 are shown")
	r.Click("button", "Show more")
	r.Click("button", "Show more")
	if names := r.Texts(rowNames); len(names) != 700 || names[699] != "link 0" {
		r.t.Errorf("%d rows are shown", len(names))
	}
	r.Click(".summary a", "link 650")
	r.sees(".chart figcaption", "Traffic")
	r.Click(".up", "")
	r.Click(".summary a", "link 649")
	r.sees("article", "link 649", "only the worst", "traffic today 8.25 Gbit/s", "with no upgrade, by 2027-10-01 overloaded")
	r.visit("#element/link%20649?date=2028-01-01")
	r.sees(".verdicts-by-date", "On 2028-01-01, with no upgrade overloaded load: 107%", "Today, 2027-01-01 short load: 82%")
}

func budgetIsAWorkingList(r reader) {
	r.Open(r.manyLinks(), "#budget")
	const tally, names = ".listing .tally", ".listing tbody td:first-child"
	search := func(words string) {
		r.Click("button", "Clear the filters")
		r.Press(words)
	}
	r.sees(tally, "700 rows; the first 100 are shown; in total: orders 700, cost 700,000")
	r.Click("[type=search]", "")
	r.Press("north")
	r.sees(tally, "140 of 700 rows (search: north)", "cost 140,000")
	r.choose("[name=when]", kb.ArrowDown+kb.ArrowDown)
	r.sees(tally, "20 of 700 rows (when: late; search: north); in total: orders 20, cost 20,000")
	r.sees(".listing tfoot", "total of 20 rows 20 20,000")
	search("late")
	r.sees(tally, "102 of 700 rows")
	search("bjorn 699")
	r.lists("section:nth-of-type(2) "+names, "link 699")
	r.visit("#budget?columns.region=west&placed=2027+Q1&verdict=short")
	r.sees(tally, "20 of 700 rows (place in: 2027 Q1; verdict today: short, or overloaded; region: west)")
	r.Click(names+" a", "link 603") // which has no page of its own
	r.sees("article", "link 603", "region west")

	r.Open(r.ringPage(), "")
	r.Click(".headlines a", "to spend now")
	r.sees(tally, "(when: late or now); in total: orders 2, cost 2,000")
}

// printed gives the text of the open page on paper, its count of sheets, and the height of its smallest common word.
func (r reader) printed() (text string, sheets int, points float64) {
	path := filepath.Join(r.t.TempDir(), "review.pdf")
	check.Must(0, os.WriteFile(path, r.Print(), 0o666))
	read := func(flag string) string {
		return string(check.Must(exec.Command(check.Tool(r.t, "pdftotext"), flag, path, "-").Output()))
	}
	points = math.Inf(1)
	for _, word := range regexp.MustCompile(`yMin="(.*?)".*yMax="(.*?)">link<`).FindAllStringSubmatch(read("-bbox"), -1) {
		points = min(points, check.Must(strconv.ParseFloat(word[2], 64))-check.Must(strconv.ParseFloat(word[1], 64)))
	}
	text = read("-layout")
	return strings.Join(strings.Fields(text), " "), strings.Count(text, "\f"), points
}

func prints(r reader) {
	want := func(mostSheets int, wanted, unwanted []string) {
		r.t.Helper()
		text, sheets, points := r.printed()
		for _, words := range slices.Concat(wanted, unwanted) {
			if found := strings.Contains(text, words); found != slices.Contains(wanted, words) {
				r.t.Errorf("%q is printed: %v", words, found)
			}
		}
		if sheets > mostSheets || points < 9 { // a line of 8-point type is that high
			r.t.Errorf("there are %d sheets, and words that are %.1f points high", sheets, points)
		}
	}
	r.Open(r.manyLinks(), "#summary?columns.region=north&date=2028-01-01")
	want(5, []string{
		"140 of 700 rows (region: north); the first 100 are shown", "Date 2028-01-01", "link 695 ", "link 200 ", "Not printed",
	}, []string{"link 195 ", "link 699 ", "Show more", "Search", "Most urgent"})

	r.Open(r.ringPage(), "#summary?q=quiet")
	browser.Evaluate[bool](r.Tab, "window.print = () => {}, true") // its dialog would wait for a person
	r.Click("button", "Print the review")
	want(12, []string{"Order now", "Orders at likely growth", "port 9 2027-01-01", "▲ 85%", "1 of 8 rows (search: quiet)"},
		[]string{"Definitions", "Clear the filters"})
	r.lists("h1", "Ring and access")
}

// The least capacity is the traffic plus the target.
func sweepsTellTheirValues(r reader) {
	r.Open(r.page("link", "capacity=100M",
		"sweep.target.flow_throughput=[10M,20M,30M]", "sweep.traffic=[40M,60M,85M]"), "")
	r.Hover(".chart > svg .shade8", "")
	r.sees(".tooltip", "traffic 85 Mbit/s", "30 Mbit/s: least capacity 115 Mbit/s; short")
	r.Focus(".chart > svg")
	r.Press(kb.Home + kb.ArrowRight)
	r.lists(".tooltip div", "60 Mbit/s", "10 Mbit/s: 70 Mbit/s", "20 Mbit/s: 80 Mbit/s", "30 Mbit/s: 90 Mbit/s")
	r.Press(kb.Escape)
	r.lists(".tooltip")
}

// A plan is rounded up, so that what is read from it is enough.
func tooltipsRoundAsTablesDo(r reader) {
	r.Open(r.page("link", "target.flow_throughput=10M", "sweep.traffic=[123.41M,200M]"), "")
	r.Focus(".chart > svg")
	r.Press(kb.Home)
	r.sees(".tooltip", "133.5 Mbit/s")
	r.sees("article tbody", "133.5 Mbit/s")

	r.Open(r.ringPage("--set", "network.ring.link.A-B.capacity=9.7G"), "#network-ring")
	r.Focus(".chart > svg")
	r.Press(kb.Home)
	r.lists(".tooltip div", "A-B", "normal: 41%", "in the worst failure: 88%")
	r.sees(".table tbody", "A-B short 9.7 Gbit/s 4 Gbit/s 41% 8.5 Gbit/s 88%")
}
