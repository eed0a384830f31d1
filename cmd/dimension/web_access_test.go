package main

import (
	"encoding/csv"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/chromedp/chromedp/kb"
	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
	"github.com/dimension/dimension/internal/phrase"
)

func worksByKeyboardAlone(r reader) {
	r.Open(r.ringPage(), "")
	tabTo := func(text string) {
		r.t.Helper()
		for range 40 {
			r.Press(kb.Tab)
			focused := browser.Evaluate[string](r.Tab, "(e => e.ariaLabel ?? e.textContent)(document.activeElement)")
			if strings.HasPrefix(focused, text) {
				return
			}
		}
		r.t.Fatalf("the Tab key never reaches %q", text)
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
	tabTo("when C-A fails")
	r.Press(kb.Enter)
	r.sees(".map aside:focus", "When C-A fails")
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

// outOfReach is JavaScript for what is wrong with the open page: a part that is past the window's edge and in nothing
// that scrolls, a part that scrolls and cannot be focused, or a control that cannot be.
const outOfReach = `[...document.querySelectorAll("header *, .slider *, article.open :not(svg *, td, td *, option, optgroup)")]
	.filter((e) => e.checkVisibility()).flatMap((e) => {
		const scrolls = /auto|scroll/.test(getComputedStyle(e).overflowX) && e.scrollWidth > e.clientWidth;
		return [
			e.getBoundingClientRect().right > innerWidth + 1 && !e.closest(".scroller") && "past the edge",
			(scrolls || e.matches("a[href], button, select, input")) && e.tabIndex < 0 && "no stop for Tab",
		].filter(Boolean).map((fault) => e.tagName + "." + e.className + " is " + fault);
	})`

// darken applies the styles for the dark, as Firefox cannot be told to prefer it.
const darken = `[...document.styleSheets[0].cssRules].find((r) => r.conditionText?.includes("dark")).media.mediaText = "screen"`

func readsOnAPhoneAndInTheDark(r reader) {
	r.Resize(360, 700)
	r.Open(r.page("demo"), "")
	r.lists("header button", "Print the review")
	addresses := browser.Evaluate[[]string](r.Tab, `[...document.querySelectorAll("nav a")].map((a) => a.hash)`)
	addresses = append(addresses, "#element/west-core", "#network-backbone?fail=node:Valencia&from=Porto&to=Palma&find=a&date=2028-03-01")
	var grounds []string
	for _, scheme := range []string{"light", "dark"} {
		if scheme == "dark" {
			browser.Evaluate[string](r.Tab, darken)
		}
		for _, address := range addresses {
			r.visit(address + phrase.If(scheme == "dark" && !strings.Contains(address, "?"), "?date=2028-03-01"))
			if faults := browser.Evaluate[[]string](r.Tab, outOfReach); len(faults) > 0 {
				r.t.Errorf("in %s, %q", address, faults)
			}
			if ratio := browser.Evaluate[float64](r.Tab, contrast); !(ratio >= 4.5) {
				r.t.Errorf("%s has text with a contrast of %.1f in the %s", address, ratio, scheme)
			}
		}
		grounds = append(grounds, browser.Evaluate[string](r.Tab, "getComputedStyle(document.body).backgroundColor"))
	}
	if grounds[0] == grounds[1] {
		r.t.Errorf("the ground is %s in the dark too", grounds[0])
	}
}

func verdictsDifferInMoreThanColour(r reader) {
	r.Open(r.ringPage(), "#network-ring")
	for what, script := range map[string]string{
		"signs":  `["good", "warning", "bad"].map(c => getComputedStyle(document.querySelector(".tone." + c), "::before").content)`,
		"widths": `[...document.querySelectorAll(".map .legend path")].map(p => getComputedStyle(p).strokeWidth)`,
	} {
		got := browser.Evaluate[[]string](r.Tab, script)
		if len(got) < 3 || len(slices.Compact(slices.Sorted(slices.Values(got)))) < len(got) {
			r.t.Errorf("the %s are %q", what, got)
		}
	}
}

func readsWithoutScripts(r reader) {
	r.Open(r.edited(r.ringPage(), `(?s)<script>.*?</script>`, ""), "")
	r.sees(".overview", "4 miss a target", "Order now")
	r.sees(".summary tbody", "port 9 overloaded 120%", "quiet ok 5%")
	r.lists(".drawing text", "A", "B", "C", "D")
	r.lists("input, select, button")
}

func usersTextStaysText(r reader) {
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
	const scenario = "title = %q\n[network.%q]\nlinks = %q\ndemands = %q\nfailures = ['links', 'nodes']\n" +
		"target.load = '50%%'\ngrowth = '10%%'"
	page := r.page("run", r.file(".toml",
		fmt.Sprintf(scenario, names[6], names[0], r.file(".csv", links.String()), r.file(".csv", demands.String()))))

	r.Open(page, "")
	r.lists("h1", names[6])
	r.Click("nav a", names[0])
	r.Click(".links path", names[0])
	r.sees(".map aside h2", "When "+names[0]+" fails")
	for _, name := range names {
		r.visit("#summary?" + url.Values{"columns." + names[0]: {name}}.Encode())
		r.lists(rowNames, name)
		r.Click(".summary tbody a", "")
		r.lists("article[id] h1", name)
	}
	r.visit("#" + url.PathEscape(names[0]))
	r.lists("h1", names[0])
	if count := browser.Evaluate[int](r.Tab, "document.querySelectorAll('img, [onload], [onerror]').length"); count > 0 {
		r.t.Errorf("%d elements were made from names", count)
	}

	// Should markup ever get in, the policy stops it. This also shows that the tests do hear the console.
	r.Open(r.edited(page, "<body>", "<body><script>window.ran = 1</script>"), "")
	ran, faults := browser.Evaluate[bool](r.Tab, "'ran' in window"), r.TakeFaults()
	if ran || len(faults) != 1 || !strings.Contains(faults[0], "Policy") {
		r.t.Errorf("an added script ran: %v; the console has %q", ran, faults)
	}
}
