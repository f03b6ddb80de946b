//go:build unix

package plot

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"image"
	"image/png"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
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
	b.call("Emulation.setDeviceMetricsOverride", object{"width": 1200, "height": 760, "deviceScaleFactor": 1, "mobile": false}, nil)
	return b
}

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

func (b *browser) open(path string) {
	b.send("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()})
	b.await(func(m message) bool { return m.Method == "Page.loadEventFired" })
}

func (b *browser) show(s *Scene) {
	var page bytes.Buffer
	path := filepath.Join(b.TempDir(), "plot.html")
	b.must(errors.Join(HTML(&page, s), os.WriteFile(path, page.Bytes(), 0o600)))
	b.open(path)
}

// eval returns the value of an expression once the page has been painted.
func eval[T any](b *browser, expression string) T {
	b.Helper()
	var reply struct{ Result struct{ Value T } }
	b.call("Runtime.evaluate", object{"awaitPromise": true, "returnByValue": true,
		"expression": "new Promise(requestAnimationFrame).then(() => (" + expression + "))"}, &reply)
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

func (b *browser) centre(selector string) [2]float64 {
	return eval[[2]float64](b, "(r => [r.x + r.width/2, r.y + r.height/2])(document.querySelector('"+selector+"').getBoundingClientRect())")
}

func (b *browser) click(selector string) {
	at := b.centre(selector)
	b.drag(at, at)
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
