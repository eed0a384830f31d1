// Package browser drives Chromium and Firefox over a local file, as a reader would. Whatever the page writes to the
// console, and any request but that for the file, fails the test.
package browser

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dimension/dimension/internal/check"
)

// patience is for a loaded machine. It bounds a hang, and is no test of speed.
const patience = 90 * time.Second

// A driver speaks one browser's protocol.
type driver interface {
	navigate(address string) error
	evaluate(script string) (string, error) // the script's value is a promise of a string
	resize(width, height int) error
	point(path []place, press bool) error // moves the mouse along the path, with its button down or up
	press(keys string) error
	screenshot() ([]byte, error)
	print() ([]byte, error) // on A4, landscape
}

type place struct{ x, y float64 }

// A Kind is a make of browser, named as its program is.
type Kind string

// The kinds.
const (
	Chromium Kind = "chromium"
	Firefox  Kind = "firefox-esr"
)

// A Browser has one tab, which tests use in turn, since it is slow to start.
type Browser struct {
	driver

	mutex  sync.Mutex
	file   string // as a URL
	faults []string
}

// Start runs a browser until the test ends, or skips the test if it is not installed.
func Start(t testing.TB, kind Kind) *Browser {
	t.Helper()
	start := map[Kind]func(testing.TB, string, *Browser) (driver, error){Chromium: startChromium, Firefox: startFirefox}
	b := &Browser{}
	var err error
	b.driver, err = start[kind](t, check.Tool(t, string(kind)), b)
	if err != nil {
		t.Fatalf("starting %s: %v", kind, err)
	}
	return b
}

func (b *Browser) fault(text string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.faults = append(b.faults, text)
}

func (b *Browser) requested(address string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if file, _, _ := strings.Cut(address, "#"); file != b.file && file != "data:," {
		b.faults = append(b.faults, "request for "+address)
	}
}

// TakeFaults returns the console's messages and the requests so far, which then do not fail the test.
func (b *Browser) TakeFaults() (faults []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	faults, b.faults = b.faults, nil
	return faults
}

// A Tab is one test's use of a browser. Its methods end the test if they cannot do their part.
type Tab struct {
	*Browser
	t testing.TB
}

// Tab lends the browser to a test, with a wide window.
func (b *Browser) Tab(t testing.TB) *Tab {
	t.Helper()
	t.Cleanup(func() {
		for _, fault := range b.TakeFaults() {
			t.Error(fault)
		}
	})
	tab := &Tab{b, t}
	tab.Resize(1400, 900)
	return tab
}

func (tab *Tab) must(err error) {
	tab.t.Helper()
	if err != nil {
		tab.t.Fatal(err)
	}
}

// Evaluate gives the value of a JavaScript expression, or of the promise that it makes, by way of JSON.
func Evaluate[T any](tab *Tab, script string) (value T) {
	tab.t.Helper()
	text, err := tab.evaluate("Promise.resolve((" + script + ")).then(value => JSON.stringify(value ?? null))")
	tab.must(err)
	tab.must(json.Unmarshal([]byte(text), &value))
	return value
}

// Open loads a file afresh, at an address such as "#summary".
func (tab *Tab) Open(path, address string) {
	tab.t.Helper()
	path = "/" + strings.TrimPrefix(filepath.ToSlash(check.Must(filepath.Abs(path))), "/")
	file := (&url.URL{Scheme: "file", Path: path}).String()
	// A timer of the last page that set its address now could cancel the leaving, and Firefox would then never answer.
	Evaluate[bool](tab, "(() => { for (let id = setTimeout(() => {}); id > 0; id--) clearTimeout(id); })()")
	tab.must(tab.navigate("about:blank"))
	tab.mutex.Lock()
	tab.file = file
	tab.mutex.Unlock()
	tab.must(tab.navigate(file + address))
}

// Resize sets the window's size, in pixels.
func (tab *Tab) Resize(width, height int) { tab.must(tab.resize(width, height)) }

// Settle waits until the page has dealt with what was done to it, and has drawn the outcome.
func (tab *Tab) Settle() {
	tab.t.Helper()
	const frame = "new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, true)))"
	Evaluate[bool](tab, frame+".then(() => "+frame+")")
}

// Await waits for some JavaScript to be true.
func (tab *Tab) Await(condition string) {
	tab.t.Helper()
	Evaluate[bool](tab, "new Promise(done => setInterval(() => ("+condition+") && done(true), 20))")
}

// visible is JavaScript for the elements that match a selector and are drawn.
func visible(selector string) string {
	const drawn = "e => e.checkVisibility() && e.getClientRects().length"
	return fmt.Sprintf("[...document.querySelectorAll(%q)].filter(%s)", selector, drawn)
}

// Texts gives that of each visible element that matches a selector. The cells of a row are parted by tabs.
func (tab *Tab) Texts(selector string) []string {
	tab.t.Helper()
	return Evaluate[[]string](tab, visible(selector)+".map(e => e.innerText ?? e.textContent)")
}

// Text is all of Texts, a line for each.
func (tab *Tab) Text(selector string) string { return strings.Join(tab.Texts(selector), "\n") }

// Middle scrolls to the first visible element that matches a selector and has a text, and gives its place.
func (tab *Tab) Middle(selector, text string) (x, y float64) {
	tab.t.Helper()
	const script = `(e => {
		if (!e) return [];
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(%s.find(e => (e.ariaLabel ?? e.textContent).includes(%q)))`
	place := Evaluate[[]float64](tab, fmt.Sprintf(script, visible(selector), text))
	if len(place) == 0 {
		tab.t.Fatalf("no %s with %q is visible", selector, text)
	}
	tab.Settle()
	return place[0], place[1]
}

// Click clicks with the mouse on the Middle of an element.
func (tab *Tab) Click(selector, text string) {
	tab.t.Helper()
	x, y := tab.Middle(selector, text)
	tab.must(tab.point([]place{{x, y}}, true))
	tab.Settle()
}

// Hover moves the mouse to the Middle of an element.
func (tab *Tab) Hover(selector, text string) {
	tab.t.Helper()
	x, y := tab.Middle(selector, text)
	tab.must(tab.point([]place{{x, y}}, false))
	tab.Settle()
}

// Drag presses the mouse on the Middle of an element, and moves it by some pixels.
func (tab *Tab) Drag(selector string, right, down float64) {
	tab.t.Helper()
	x, y := tab.Middle(selector, "")
	tab.must(tab.point([]place{{x, y}, {x + right/2, y + down/2}, {x + right, y + down}}, true))
	tab.Settle()
}

// Focus gives the keyboard to the first visible element that matches a selector.
func (tab *Tab) Focus(selector string) {
	tab.t.Helper()
	Evaluate[bool](tab, visible(selector)+"[0].focus(), true")
	tab.Settle()
}

// Press types keys, as named by chromedp's package kb.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	tab.must(tab.press(keys))
	tab.Settle()
}

// Screenshot is the window as a PNG.
func (tab *Tab) Screenshot() []byte {
	tab.t.Helper()
	picture, err := tab.screenshot()
	tab.must(err)
	return picture
}

// Print is the page as a PDF, on A4 in landscape.
func (tab *Tab) Print() []byte {
	tab.t.Helper()
	document, err := tab.print()
	tab.must(err)
	return document
}
