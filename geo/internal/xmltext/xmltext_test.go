package xmltext_test

import (
	"encoding/xml"
	"errors"
	"strings"
	"testing"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/geo/internal/xmltext"
)

// lastText returns the text of the last child of a root called a.
func lastText(t *testing.T, document string) (text string, err error) {
	w, err := codec.NewWindow(strings.NewReader(document), "")
	if err != nil {
		t.Fatal(err)
	}
	r := xmltext.NewReader(&codec.Input{Text: w, Notes: new(codec.Notes)})
	err = r.Document("a", func(*xml.StartElement) (err error) {
		text, err = r.Each(nil)
		return err
	})
	return text, err
}

func TestAsPeopleSaveIt(t *testing.T) {
	const latin2 = `<?xml version="1.0" encoding="ISO-8859-2"?>`
	for document, want := range map[string]string{
		latin2 + "<a><b>\xb3</b></a>":                "ł",
		latin2 + "<a><b>ł</b></a>":                   "ł",
		"\r\n<a><b> Caf\xe9&nbsp;1<c>x</c> </b></a>": "Café\u00a01",
		"\xff\xfe" + strings.Join(strings.Split(`<?xml version="1.0" encoding="UTF-16"?><a><b>x</b></a>`, ""), "\x00") + "\x00": "x",
		"<a>" + strings.Repeat("<b>é</b>", codec.PieceSize/4) + "</a>":                                                          "é",
	} {
		if got, err := lastText(t, document); got != want || err != nil {
			t.Errorf("%.60q gives %q, %v", document, got, err)
		}
	}
}

func TestFaultsHaveALine(t *testing.T) {
	for document, want := range map[string]string{"<a>\n<b>A & B</b></a>": "&amp;", "<a>\n" + strings.Repeat("<b>", 300): "nested", "<a>\n<b>": "cut short"} {
		_, err := lastText(t, document)
		if fault, ok := errors.AsType[*codec.Fault](err); !ok || fault.Line != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v", document, err)
		}
	}
}
