package main

import (
	"encoding/csv"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp/kb"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
)

// webPage runs the program, and returns the path of the page that it writes. The workbook is beside it.
func webPage(t *testing.T, args ...string) string {
	t.Helper()
	folder := t.TempDir()
	page := filepath.Join(folder, "review.html")
	command := exec.Command("dimension", append(args, "-o", page, "-o", filepath.Join(folder, "review.xlsx"))...)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return page
}

func ringPage(t *testing.T, flags ...string) string {
	return webPage(t, append([]string{"run", "testdata/web/review.toml"}, flags...)...)
}

// A reader looks at a page in a browser.
type reader struct {
	*browser.Tab
	t *testing.T
}

// TestWebPage runs each check in each browser, one at a time.
func TestWebPage(t *testing.T) {
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			b := browser.Start(t, kind)
			for _, c := range webChecks {
				t.Run(c.name, func(t *testing.T) { c.run(reader{b.Tab(t), t}, t) })
			}
		})
	}
}

// sees wants each text in what matches a selector, with any white space as one blank.
func (r reader) sees(selector string, texts ...string) {
	r.t.Helper()
	got := strings.Join(strings.Fields(r.Text(selector)), " ")
	for _, text := range texts {
		if !strings.Contains(got, text) {
			r.t.Errorf("%s lacks %q in %q", selector, text, got)
		}
	}
}

// lists wants exactly these texts, one for each element that matches.
func (r reader) lists(selector string, want ...string) {
	r.t.Helper()
	if got := r.Texts(selector); !slices.Equal(got, want) {
		r.t.Errorf("%s has %q, want %q", selector, got, want)
	}
}

// choose picks from a menu by typing the start of an option.
func (r reader) choose(menu, option string) {
	r.t.Helper()
	r.Focus(menu)
	r.Press(option)
}

// address is the page's, once it has caught up with a choice.
func (r reader) address(part string) string {
	r.t.Helper()
	r.Await(fmt.Sprintf("location.hash.includes(%q)", part))
	return browser.Evaluate[string](r.Tab, "location.hash")
}

const (
	rowNames   = ".summary tbody td:first-child"
	dateSlider = "input[type=range]"
)

func checkWebPageOpensOnWhatNeedsAction(r reader, t *testing.T) {
	r.Open(ringPage(t), "")
	r.lists("h1", "Ring and access")
	r.sees(".headlines", "1 overloaded", "3 short", "4 ok", "2,000 to spend now")
	r.sees("section:first-of-type", "Order now", "port 9 1 × 10 Gbit/s 2027-01-01", "Spend by quarter")
	r.sees(".notes", "CUT OFF")
	r.Click(".headlines a", "short")
	r.lists(rowNames, "port 10", "C-A", "A-B")
}

func checkWebTableIsSearchedFilteredSortedAndShared(r reader, t *testing.T) {
	page := ringPage(t)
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

func checkWebMapShowsWhereTrafficGoes(r reader, t *testing.T) {
	page := ringPage(t)
	r.Open(page, "#network-ring")
	r.sees(".map aside", "2 of 4 links need action", "A-B 40% → 85% short")
	r.lists(".links .band3", "", "")
	r.choose("select.view", "normal")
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
	r.sees(".tooltip", "A-B 40% normally: ok 10 Gbit/s installed", "when C-A fails")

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
		t.Errorf("the views are %q, %q, %q and %q", whole, zoomed, dragged, view())
	}

	r.Open(ringPage(t, "--set", `network.ring.failures=["links"]`), "#network-ring")
	r.Click(".nodes circle", "node C")
	r.sees(".map aside", `was not tried. To see it, add "nodes"`)
}

// On 2028-01-01 the traffic is 2^(365/365.25) times today's, which is a shade under double.
func checkWebVerdictsFollowTheDate(r reader, t *testing.T) {
	r.Open(ringPage(t), "")
	r.Focus(dateSlider)
	r.Press(strings.Repeat(kb.ArrowRight, 12))
	r.sees(".reading", "On 2028-01-01: 2 overloaded, 3 short, 3 ok")
	r.Click(".reading a", "")
	r.sees(".summary thead", "verdict on 2028-01-01 load on 2028-01-01")
	r.sees(".summary tbody", "port 10 overloaded 180%", "Málaga ok 60%", "B-C short 0% 90%")
	r.choose("[name=verdict]", "overloaded")
	r.lists(rowNames, "port 9", "port 10")

	r.Click("nav a", "Network ring")
	r.sees(".map aside", "on 2028-01-01", "A-B 80% → 170% short")
	r.lists(".links .band4", "", "")
	r.Click(".links path", "C-A")
	r.sees(".map aside", "When C-A fails, on 2028-01-01", "80% → 170% overloaded", "0% → 90% short")
	r.Focus(dateSlider)
	r.Press(kb.Home)
	r.sees(".map aside", "When C-A fails, today", "40% → 85% short")
}

// The least capacity is the traffic plus the target.
func checkWebSweepsTellTheirValues(r reader, t *testing.T) {
	r.Open(webPage(t, "link", "capacity=100M",
		"sweep.target.flow_throughput=[10M,20M,30M]", "sweep.traffic=[40M,60M,85M]"), "")
	r.Hover(".chart > svg .shade8", "")
	r.sees(".tooltip", "traffic 85 Mbit/s", "30 Mbit/s: least capacity 115 Mbit/s; short")
	r.Focus(".chart > svg")
	r.Press(kb.Home + kb.ArrowRight)
	r.lists(".tooltip div", "60 Mbit/s", "10 Mbit/s: 70 Mbit/s", "20 Mbit/s: 80 Mbit/s", "30 Mbit/s: 90 Mbit/s")
	r.Press(kb.Escape)
	r.lists(".tooltip")
}

func checkWebPageWorksByKeyboardAlone(r reader, t *testing.T) {
	r.Open(ringPage(t), "")
	tabTo := func(text string) {
		t.Helper()
		for range 40 {
			r.Press(kb.Tab)
			focused := browser.Evaluate[string](r.Tab, "(e => e.ariaLabel ?? e.textContent)(document.activeElement)")
			if strings.HasPrefix(focused, text) {
				return
			}
		}
		t.Fatalf("the Tab key never reaches %q", text)
	}
	tabTo("Network ring")
	r.Press(kb.Enter)
	tabTo("Fail link")
	r.Press(kb.ArrowLeft)
	r.lists(".tooltip", "D")
	r.Press(kb.ArrowLeft + kb.Enter)
	r.sees(".map aside", "When node C fails")
	r.Press(kb.Escape)
	r.sees(".map aside", "Each link in its worst failure")
	tabTo("A-B")
	r.Press(kb.Enter)
	r.lists("h1:focus", "A-B")
}

// contrast is JavaScript for the least ratio of WCAG 2 between the colour of any text and what is behind it.
const contrast = `(() => {
	const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
	const linear = (c) => (c /= 255) <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4;
	const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
	const behind = (e, c = channels(getComputedStyle(e).backgroundColor)) => c[3] === 0 ? behind(e.parentElement) : c;
	const texts = [...document.querySelectorAll("body *")].filter((e) =>
		e instanceof HTMLElement && e.checkVisibility() && [...e.childNodes].some((n) => n.data?.trim()));
	return Math.min(...texts.map((e) => light(channels(getComputedStyle(e).color)) / light(behind(e)))
		.map((ratio) => Math.max(ratio, 1 / ratio)));
})()`

func checkWebPagesReadOnAPhoneAndInTheDark(r reader, t *testing.T) {
	page := webPage(t, "demo")
	r.Resize(360, 700)
	r.Open(page, "")
	addresses := browser.Evaluate[[]string](r.Tab, "[...document.querySelectorAll('article[id]')].map(a => a.id)")
	var grounds []string
	for _, scheme := range []string{"light", "dark"} {
		if scheme == "dark" {
			browser.Evaluate[bool](r.Tab, `[...document.styleSheets[0].cssRules].find(r => r.conditionText?.includes("dark")).media.mediaText = "screen", true`)
		}
		for _, address := range addresses[:8] {
			browser.Evaluate[string](r.Tab, fmt.Sprintf("location.hash = %q", address))
			r.Await(fmt.Sprintf("document.getElementById(%q).checkVisibility()", address))
			if width := browser.Evaluate[int](r.Tab, "document.documentElement.scrollWidth"); width > 360 {
				t.Errorf("%s is %d pixels wide", address, width)
			}
			if ratio := browser.Evaluate[float64](r.Tab, contrast); !(ratio >= 4.5) {
				t.Errorf("%s has text with a contrast of %.1f in the %s", address, ratio, scheme)
			}
		}
		grounds = append(grounds, browser.Evaluate[string](r.Tab, "getComputedStyle(document.body).backgroundColor"))
	}
	if grounds[0] == grounds[1] {
		t.Errorf("the ground is %s in the dark too", grounds[0])
	}
}

func checkWebVerdictsDifferInMoreThanColour(r reader, t *testing.T) {
	r.Open(ringPage(t), "#network-ring")
	for what, script := range map[string]string{
		"signs":  `["good", "warning", "bad"].map(c => getComputedStyle(document.querySelector(".tone." + c), "::before").content)`,
		"widths": `[...document.querySelectorAll(".map .legend path")].map(p => getComputedStyle(p).strokeWidth)`,
	} {
		got := browser.Evaluate[[]string](r.Tab, script)
		if len(got) < 3 || len(slices.Compact(slices.Sorted(slices.Values(got)))) < len(got) {
			t.Errorf("the %s are %q", what, got)
		}
	}
}

func checkWebPageReadsWithoutScripts(r reader, t *testing.T) {
	page := ringPage(t)
	text := regexp.MustCompile(`(?s)<script>.*?</script>`).ReplaceAll(check.Must(os.ReadFile(page)), nil)
	check.Must(0, os.WriteFile(page, text, 0o666))
	r.Open(page, "")
	r.sees(".overview", "3 short", "Order now")
	r.sees(".summary tbody", "port 9 overloaded 120%", "quiet ok 5%")
	r.lists(".drawing text", "A", "B", "C", "D")
	r.lists("input, select, button")
}

// manyLinks writes an inventory in which the later a link comes, the fuller it is.
func manyLinks(t *testing.T, count int) []string {
	table := "name,capacity,traffic\n"
	for i := range count {
		table += fmt.Sprintf("link %d,10G,%dM\n", i, 1000+i)
	}
	path := filepath.Join(t.TempDir(), "links.csv")
	check.Must(0, os.WriteFile(path, []byte(table), 0o666))
	return []string{"link", "table=" + path, "target.load=80%", "growth=100%", "horizon=3y"}
}

func checkALargeWebPageKeepsDetailForTheWorstAndSaysSo(r reader, t *testing.T) {
	r.Open(webPage(t, manyLinks(t, 700)...), "#summary")
	r.sees(".notes", "Only the worst 50")
	r.sees(".tally", "700 rows; the first 100 are shown")
	r.Click("button", "Show more")
	r.Click("button", "Show more")
	if names := r.Texts(rowNames); len(names) != 700 || names[699] != "link 0" {
		t.Errorf("%d rows are shown", len(names))
	}
	r.Click(".summary a", "link 650")
	r.sees(".chart figcaption", "Traffic")
	r.Click(".up", "")
	r.Click(".summary a", "link 649")
	r.sees("article", "link 649", "only the worst", "traffic today 1.65 Gbit/s", "with no upgrade, by")
}

func checkWebPagePrints(r reader, t *testing.T) {
	pdftotext := check.Tool(t, "pdftotext")
	printed := func(want, unwanted []string) {
		t.Helper()
		path := filepath.Join(t.TempDir(), "review.pdf")
		check.Must(0, os.WriteFile(path, r.Print(), 0o666))
		text := string(check.Must(exec.Command(pdftotext, "-layout", path, "-").Output()))
		for _, words := range slices.Concat(want, unwanted) {
			if found := strings.Contains(text, words); found != slices.Contains(want, words) {
				t.Errorf("%q is printed: %v", words, found)
			}
		}
	}
	r.Open(webPage(t, manyLinks(t, 150)...), "#summary")
	printed([]string{"link 149 ", "link 0 ", "why"}, []string{"Show more", "Search", "Most urgent"})

	r.Open(ringPage(t), "")
	browser.Evaluate[bool](r.Tab, "window.print = () => {}, true") // its dialog would wait for a person
	r.Click("button", "Print the review")
	printed([]string{"Order now", "Orders at likely growth", "▲ 85%", "south"}, []string{"Definitions"})
	r.lists("h1", "Ring and access")
}

func checkUsersTextStaysTextInTheWebPage(r reader, t *testing.T) {
	names := []string{
		`</script><img src=x onerror=alert(1)>`, `"><svg onload=alert(1)>`, `<!--<script>`, `javascript:alert(1)`,
		`a?b=c&d#e/f%20+`, `__proto__`, `</title>'` + "`${x}` &amp; é 日本",
	}
	var links, demands strings.Builder
	rows := [][]string{{"name", "from", "to", "capacity", names[0]}}
	for i, name := range names {
		rows = append(rows, []string{name, name, names[(i+1)%len(names)], "10G", name})
	}
	check.Must(0, csv.NewWriter(&links).WriteAll(rows))
	check.Must(0, csv.NewWriter(&demands).WriteAll([][]string{{"from", "to", "traffic"}, {names[0], names[3], "1G"}}))
	const scenario = "title = %q\n[network.%q]\nlinks = 'l.csv'\ndemands = 'd.csv'\nfailures = ['links', 'nodes']\n" +
		"target.load = '50%%'\ngrowth = '10%%'"
	folder := t.TempDir()
	check.Must(0, os.CopyFS(folder, fstest.MapFS{
		"s.toml": {Data: fmt.Appendf(nil, scenario, names[6], names[0])},
		"l.csv":  {Data: []byte(links.String())}, "d.csv": {Data: []byte(demands.String())},
	}))
	page := webPage(t, "run", filepath.Join(folder, "s.toml"))

	r.Open(page, "")
	r.lists("h1", names[6])
	r.Click("nav a", names[0])
	r.Click(".links path", names[0])
	r.sees(".map aside h2", "When "+names[0]+" fails")
	for _, name := range names {
		r.Open(page, "#summary?"+url.Values{"columns." + names[0]: {name}}.Encode())
		r.lists(rowNames, name)
		r.Click(".summary tbody a", "")
		r.lists("article[id] h1", name)
	}
	r.Open(page, "#"+url.PathEscape(names[0]))
	r.lists("h1", names[0])
	if count := browser.Evaluate[int](r.Tab, "document.querySelectorAll('img, [onload], [onerror]').length"); count > 0 {
		t.Errorf("%d elements were made from names", count)
	}

	// Should markup ever get in, the policy stops it. This also shows that the tests do hear the console.
	marked := strings.Replace(string(check.Must(os.ReadFile(page))), "<body>", "<body><script>window.ran = 1</script>", 1)
	check.Must(0, os.WriteFile(page, []byte(marked), 0o666))
	r.Open(page, "")
	ran, faults := browser.Evaluate[bool](r.Tab, "'ran' in window"), r.TakeFaults()
	if ran || len(faults) != 1 || !strings.Contains(faults[0], "Policy") {
		t.Errorf("an added script ran: %v; the console has %q", ran, faults)
	}
}

var webChecks = []struct {
	name string
	run  func(reader, *testing.T)
}{
	{"WebPageOpensOnWhatNeedsAction", checkWebPageOpensOnWhatNeedsAction},
	{"WebTableIsSearchedFilteredSortedAndShared", checkWebTableIsSearchedFilteredSortedAndShared},
	{"WebMapShowsWhereTrafficGoes", checkWebMapShowsWhereTrafficGoes},
	{"WebVerdictsFollowTheDate", checkWebVerdictsFollowTheDate},
	{"WebSweepsTellTheirValues", checkWebSweepsTellTheirValues},
	{"WebPageWorksByKeyboardAlone", checkWebPageWorksByKeyboardAlone},
	{"WebPagesReadOnAPhoneAndInTheDark", checkWebPagesReadOnAPhoneAndInTheDark},
	{"WebVerdictsDifferInMoreThanColour", checkWebVerdictsDifferInMoreThanColour},
	{"WebPageReadsWithoutScripts", checkWebPageReadsWithoutScripts},
	{"ALargeWebPageKeepsDetailForTheWorstAndSaysSo", checkALargeWebPageKeepsDetailForTheWorstAndSaysSo},
	{"WebPagePrints", checkWebPagePrints},
	{"UsersTextStaysTextInTheWebPage", checkUsersTextStaysTextInTheWebPage},
}
