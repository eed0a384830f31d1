package browser

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"golang.org/x/net/websocket"
)

// firefox is driven by WebDriver BiDi, of which these few commands are all that the tests need.
type firefox struct {
	browser *Browser
	socket  *websocket.Conn
	sent    int
	tab     string
}

// firefoxPreferences keep it off the network, and spare it work at its start.
const firefoxPreferences = `
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
user_pref("fission.autostart", false);
`

const firefoxOrigin = "http://localhost"

func startFirefox(t testing.TB, program string, b *Browser) (driver, error) {
	profile := t.TempDir()
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o666); err != nil {
		return nil, err
	}
	command := exec.Command(program, "--headless", "--no-remote", "--profile", profile,
		"--remote-debugging-port=0", "--remote-allow-origins="+firefoxOrigin, "about:blank")
	command.Env = append(os.Environ(), "HOME="+profile)
	messages, err := command.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := command.Start(); err != nil {
		return nil, err
	}
	f := &firefox{browser: b}
	hung := time.AfterFunc(patience, func() { command.Process.Kill() })
	defer hung.Stop()
	t.Cleanup(func() {
		hung.Reset(patience)
		defer hung.Stop()
		if f.socket == nil || f.do("browser.close", object{}) != nil {
			command.Process.Kill()
		}
		command.Wait()
	})
	return f, f.connect(messages)
}

func (f *firefox) connect(messages io.Reader) (err error) {
	var address string
	for lines := bufio.NewScanner(messages); address == ""; {
		if !lines.Scan() {
			return errors.New("it gave no address")
		}
		_, address, _ = strings.Cut(lines.Text(), "WebDriver BiDi listening on ")
	}
	go io.Copy(io.Discard, messages)
	f.socket, err = websocket.Dial(address+"/session", "", firefoxOrigin)
	if err != nil {
		return err
	}
	if err := f.do("session.new", object{"capabilities": object{}}); err != nil {
		return err
	}
	tab, err := f.call("browsingContext.create", object{"type": "tab"})
	if err != nil {
		return err
	}
	f.tab = tab.Context
	events := []string{"log.entryAdded", "network.beforeRequestSent"}
	return f.do("session.subscribe", object{"events": events, "contexts": []string{f.tab}})
}

// An object is the parameters of a command, or a part of them.
type object map[string]any

// A message is the answer to a command, or an event.
type message struct {
	ID             int
	Error, Message string
	Result         result

	Method string
	Params struct {
		Text    string
		Request struct{ URL string }
	}
}

// A result has the fields that are read of any command's.
type result struct {
	Context          string
	Data             []byte
	Result           struct{ Value string }
	ExceptionDetails *struct{ Text string }
}

// call sends a command, and hears the events that come before its answer.
func (f *firefox) call(method string, params object) (result, error) {
	f.sent++
	f.socket.SetDeadline(time.Now().Add(patience))
	if err := websocket.JSON.Send(f.socket, object{"id": f.sent, "method": method, "params": params}); err != nil {
		return result{}, err
	}
	for {
		var m message
		switch err := websocket.JSON.Receive(f.socket, &m); {
		case err != nil:
			return result{}, fmt.Errorf("%s: %w", method, err)
		case m.Error != "":
			return result{}, fmt.Errorf("%s: %s", method, cmp.Or(m.Message, m.Error))
		case m.Method == "log.entryAdded":
			f.browser.fault("console: " + m.Params.Text)
		case m.Method == "network.beforeRequestSent":
			f.browser.requested(m.Params.Request.URL)
		case m.ID == f.sent:
			return m.Result, nil
		}
	}
}

func (f *firefox) do(method string, params object) error {
	_, err := f.call(method, params)
	return err
}

func (f *firefox) navigate(address string) error {
	return f.do("browsingContext.navigate", object{"context": f.tab, "url": address, "wait": "complete"})
}

func (f *firefox) evaluate(script string) (string, error) {
	params := object{"target": object{"context": f.tab}, "expression": script, "awaitPromise": true}
	r, err := f.call("script.evaluate", params)
	if r.ExceptionDetails != nil {
		return "", errors.New(r.ExceptionDetails.Text)
	}
	return r.Result.Value, err
}

func (f *firefox) resize(width, height int) error {
	size := object{"width": width, "height": height}
	return f.do("browsingContext.setViewport", object{"context": f.tab, "viewport": size})
}

func (f *firefox) act(device string, actions []object) error {
	source := object{"type": device, "id": device, "actions": actions}
	return f.do("input.performActions", object{"context": f.tab, "actions": []object{source}})
}

func (f *firefox) point(path []place, press bool) error {
	var actions []object
	for i, p := range path {
		actions = append(actions, object{"type": "pointerMove", "x": p.x, "y": p.y})
		if press && i == 0 {
			actions = append(actions, object{"type": "pointerDown", "button": 0})
		}
	}
	if press {
		actions = append(actions, object{"type": "pointerUp", "button": 0})
	}
	return f.act("pointer", actions)
}

// webDriverKeys gives the protocol's codes for the keys that type nothing.
var webDriverKeys = strings.NewReplacer(
	kb.Backspace, "\ue003", kb.Tab, "\ue004", kb.Enter, "\ue006", kb.Escape, "\ue00c", kb.End, "\ue010", kb.Home, "\ue011",
	kb.ArrowLeft, "\ue012", kb.ArrowUp, "\ue013", kb.ArrowRight, "\ue014", kb.ArrowDown, "\ue015")

func (f *firefox) press(keys string) error {
	var actions []object
	for _, key := range strings.Split(webDriverKeys.Replace(keys), "") {
		actions = append(actions, object{"type": "keyDown", "value": key}, object{"type": "keyUp", "value": key})
	}
	return f.act("key", actions)
}

func (f *firefox) screenshot() ([]byte, error) {
	r, err := f.call("browsingContext.captureScreenshot", object{"context": f.tab})
	return r.Data, err
}

func (f *firefox) print() ([]byte, error) {
	a4 := object{"width": 21, "height": 29.7}
	r, err := f.call("browsingContext.print", object{"context": f.tab, "orientation": "landscape", "page": a4})
	return r.Data, err
}
