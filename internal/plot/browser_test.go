//go:build unix

package plot_test

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"image"
	"image/png"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A browser is a headless Chromium with one tab, driven through the DevTools
// protocol on a pair of pipes.
type browser struct {
	*testing.T
	commands, replies *os.File
	reader            *bufio.Reader
	id                int
	session           string
	on                screen
}

type object = map[string]any

func (b *browser) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func startBrowser(t *testing.T) *browser {
	path, err := exec.LookPath(cmp.Or(os.Getenv("CHROMIUM"), "chromium"))
	if err != nil {
		t.Skip("needs Chromium: put chromium on PATH, or its path in CHROMIUM")
	}
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir()}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	b := &browser{T: t}
	cmd := exec.Command(path, args...)
	cmd.ExtraFiles, cmd.SysProcAttr = make([]*os.File, 2), &syscall.SysProcAttr{Setpgid: true}
	cmd.ExtraFiles[0], b.commands, err = os.Pipe()
	b.must(err)
	b.replies, cmd.ExtraFiles[1], err = os.Pipe()
	b.must(err)
	b.reader = bufio.NewReader(b.replies)
	b.must(cmd.Start())
	t.Cleanup(func() {
		// The whole group must go, or its members keep writing to the profile.
		b.must(errors.Join(syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL), b.commands.Close(), b.replies.Close()))
		_ = cmd.Wait() // it reports the signal
	})
	b.must(errors.Join(cmd.ExtraFiles[0].Close(), cmd.ExtraFiles[1].Close()))

	var ids struct{ TargetID, SessionID string }
	b.call("Target.createTarget", object{"url": "about:blank"}, &ids)
	b.call("Target.attachToTarget", object{"targetId": ids.TargetID, "flatten": true}, &ids)
	b.session = ids.SessionID
	b.call("Page.enable", nil, nil)
	b.call("Runtime.enable", nil, nil)
	return b
}

// A screen is the size of a window. A phone's has touch and twice the pixels.
type screen struct {
	width, height int
	phone         bool
}

var desk, phone = screen{1280, 760, false}, screen{390, 720, true}

type message struct {
	ID        int             `json:"id,omitempty"`
	SessionID string          `json:"sessionId,omitempty"`
	Method    string          `json:"method,omitempty"`
	Params    object          `json:"params,omitempty"`
	Result    json.RawMessage `json:"result,omitempty"`
	Error     object          `json:"error,omitempty"`
}

func (b *browser) send(method string, params object) {
	b.id++
	text, err := json.Marshal(message{ID: b.id, SessionID: b.session, Method: method, Params: params})
	b.must(err)
	_, err = b.commands.Write(append(text, 0))
	b.must(err)
}

// await reads up to a wanted message. Any error in the page fails the test.
func (b *browser) await(wanted func(message) bool) message {
	b.Helper()
	b.must(b.replies.SetReadDeadline(time.Now().Add(2 * time.Minute)))
	for {
		text, err := b.reader.ReadBytes(0)
		b.must(err)
		var m message
		b.must(json.Unmarshal(text[:len(text)-1], &m))
		if m.Error != nil || m.Method == "Runtime.exceptionThrown" || bytes.Contains(m.Result, []byte(`"exceptionDetails"`)) {
			b.Fatalf("%s", text)
		}
		if wanted(m) {
			return m
		}
	}
}

func (b *browser) call(method string, params object, result any) {
	b.Helper()
	b.send(method, params)
	if m := b.await(func(m message) bool { return m.ID == b.id }); result != nil {
		b.must(json.Unmarshal(m.Result, result))
	}
}

// show loads a page afresh, on a screen that has had its size from the start.
func (b *browser) show(on screen, write func(w io.Writer, title string) error) {
	b.Helper()
	var page bytes.Buffer
	path := filepath.Join(b.TempDir(), "plot.html")
	b.must(errors.Join(write(&page, title), os.WriteFile(path, page.Bytes(), 0o600)))
	ratio := map[bool]int{false: 1, true: 2}[on.phone]
	b.call("Emulation.setDeviceMetricsOverride", object{"width": on.width, "height": on.height, "deviceScaleFactor": ratio, "mobile": on.phone}, nil)
	b.call("Emulation.setTouchEmulationEnabled", object{"enabled": on.phone}, nil)
	b.call("Emulation.setFocusEmulationEnabled", object{"enabled": true}, nil)
	b.send("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()})
	b.await(func(m message) bool { return m.Method == "Page.loadEventFired" })
	b.on = on
	eval[int](b, "0")
}

// eval returns the value of an expression once the page has been painted.
func eval[T any](b *browser, expression string) T {
	b.Helper()
	var reply struct{ Result struct{ Value T } }
	b.call("Runtime.evaluate", object{"awaitPromise": true, "returnByValue": true,
		"expression": "new Promise(requestAnimationFrame).then(() => new Promise(done => setTimeout(done))).then(() => (" + expression + "))"}, &reply)
	return reply.Result.Value
}

// mouse sends an event, such as "mouseMoved", at a pixel of the window.
func (b *browser) mouse(kind string, at [2]float64, more object) {
	more["type"], more["x"], more["y"] = kind, at[0], at[1]
	b.call("Input.dispatchMouseEvent", more, nil)
}

func (b *browser) drag(from, to [2]float64) {
	b.mouse("mousePressed", from, object{"button": "left", "clickCount": 1})
	b.mouse("mouseMoved", to, object{"button": "left", "buttons": 1})
	b.mouse("mouseReleased", to, object{"button": "left", "clickCount": 1})
}

// touch sends an event, such as "touchStart", with the pixels of the fingers that are down.
func (b *browser) touch(kind string, fingers ...[2]float64) {
	points := []object{}
	for i, at := range fingers {
		points = append(points, object{"x": at[0], "y": at[1], "id": i})
	}
	b.call("Input.dispatchTouchEvent", object{"type": kind, "touchPoints": points}, nil)
}

// pressAt taps on a phone, and clicks otherwise.
func (b *browser) pressAt(at [2]float64) {
	if b.on.phone {
		b.touch("touchStart", at)
		b.touch("touchEnd")
	} else {
		b.drag(at, at)
	}
	eval[int](b, "0")
}

// centre scrolls to an element, and returns its middle.
func (b *browser) centre(selector string) [2]float64 {
	b.Helper()
	return eval[[2]float64](b, `(e => (e.scrollIntoView({block: "nearest", inline: "nearest"}),
		(r => [r.x + r.width/2, r.y + r.height/2])(e.getBoundingClientRect())))(document.querySelector('`+selector+`'))`)
}

func (b *browser) press(selector string) { b.pressAt(b.centre(selector)) }

// keys presses some, such as "n" and "ArrowDown".
func (b *browser) keys(keys ...string) {
	for _, key := range keys {
		down := object{"type": "keyDown", "key": key}
		if len(key) == 1 {
			down["text"] = key
		} else if code, ok := map[string]int{"Tab": 9, "Enter": 13}[key]; ok {
			down["windowsVirtualKeyCode"], down["text"] = code, string(rune(code))
		}
		b.call("Input.dispatchKeyEvent", down, nil)
		b.call("Input.dispatchKeyEvent", object{"type": "keyUp", "key": key}, nil)
	}
}

// text returns what can be read in the elements that are shown.
func (b *browser) text(selector string) string {
	b.Helper()
	return eval[string](b, `[...document.querySelectorAll('`+selector+`')].filter(e => e.checkVisibility())
		.map(e => e.innerText.replace(/\s+/g, " ").trim()).join(" | ")`)
}

// wantText fails unless the elements show each of some texts.
func (b *browser) wantText(selector string, texts ...string) {
	b.Helper()
	got := b.text(selector)
	for _, text := range texts {
		if !strings.Contains(got, text) {
			b.Errorf("%s shows %q, not %q", selector, got, text)
		}
	}
}

// want fails unless an expression is true.
func (b *browser) want(expression string) {
	b.Helper()
	if !eval[bool](b, "Boolean("+expression+")") {
		b.Errorf("false: %s", expression)
	}
}

// screenshot also saves the picture for go test -artifacts.
func (b *browser) screenshot(name string) image.Image {
	eval[int](b, "0")
	var shot struct{ Data []byte }
	b.call("Page.captureScreenshot", nil, &shot)
	b.must(os.WriteFile(filepath.Join(b.ArtifactDir(), name+".png"), shot.Data, 0o600))
	picture, err := png.Decode(bytes.NewReader(shot.Data))
	b.must(err)
	return picture
}
