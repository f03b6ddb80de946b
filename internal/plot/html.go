package plot

import (
	"embed"
	"html/template"
	"io"
	"strings"
)

//go:embed page
var pageFiles embed.FS

// pageScripts are joined into one script. Each uses only those before it.
var pageScripts = []string{
	"data.js", "view.js", "pen.js", "map.js", "gestures.js",
	"words.js", "overlay.js", "search.js", "list.js", "card.js", "page.js", "keys.js",
}

// HTML writes s as a page on which to work through its findings and its lines.
func HTML(w io.Writer, s *Scene) error {
	page, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Scene":  s,
		"Style":  template.CSS(pageText("layout.css", "parts.css")),
		"Script": template.JS(pageText(pageScripts...)),
		"Data":   newPageData(newFigure(s)),
	})
}

func pageText(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		file, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			panic(err) // the files are part of the program
		}
		text.Write(file)
	}
	return text.String()
}
