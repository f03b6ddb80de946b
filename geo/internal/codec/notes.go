package codec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Notes gathers warnings, each once and in the order in which they first arose.
type Notes struct{ notes []note }

type note struct {
	text  string
	names []string
}

// maxNames bounds the names in one warning, and so the memory of a stream.
const maxNames = 100

// Add records a warning.
func (n *Notes) Add(text string) { n.find(text) }

// Name records a warning about a name. The %s in text stands for all its names.
func (n *Notes) Name(text, name string) {
	if x := n.find(text); len(x.names) <= maxNames && !slices.Contains(x.names, name) {
		x.names = append(x.names, strings.Clone(name))
	}
}

func (n *Notes) find(text string) *note {
	for i := range n.notes {
		if n.notes[i].text == text {
			return &n.notes[i]
		}
	}
	n.notes = append(n.notes, note{text: text})
	return &n.notes[len(n.notes)-1]
}

// Merge adds the warnings of other.
func (n *Notes) Merge(other *Notes) {
	for _, x := range other.notes {
		n.Add(x.text)
		for _, name := range x.names {
			n.Name(x.text, name)
		}
	}
}

// Messages returns the warnings.
func (n *Notes) Messages() []string {
	var messages []string
	for _, x := range n.notes {
		if x.names != nil {
			x.text = fmt.Sprintf(x.text, List(x.names))
		}
		messages = append(messages, x.text)
	}
	return messages
}

// List quotes names for a message.
func List(names []string) string {
	quoted := make([]string, min(len(names), maxNames))
	for i := range quoted {
		quoted[i] = Quote(names[i])
	}
	if len(names) > maxNames {
		quoted = append(quoted, "and more")
	}
	return strings.Join(quoted, ", ")
}

// Quote makes text from a file fit for a terminal: short, with no control codes.
func Quote(text string) string {
	const most = 80
	if len(text) > most {
		text = Cut(text, most) + "..."
	}
	return strconv.Quote(text)
}

// Cut returns the longest start of text that has whole characters and at most n bytes.
func Cut(text string, n int) string {
	if len(text) <= n {
		return text
	}
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n]
}
