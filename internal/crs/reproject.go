package crs

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

// Reproject returns the whole ogr2ogr command that copies a file, or its layer if that
// is not "", from one system to another. What is unknown is left in capitals for the user.
func Reproject(path, layer string, from, to System) string {
	words := []string{"ogr2ogr"}
	if from == (System{}) {
		words = append(words, "-s_srs", "EPSG:CODE")
	} else if from.WKT == "" && namesNoSystem.MatchString(path) {
		words = append(words, "-s_srs", from.argument())
	}
	// Standard input has been read, so the user must name it.
	if path == "-" || path == "" {
		path = "FILE"
	}
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	name = strings.TrimSuffix(name, filepath.Ext(name)) + "-reprojected.gpkg"
	prefix := map[string]string{".gz": "/vsigzip/", ".zip": "/vsizip/"}[strings.ToLower(filepath.Ext(path))]
	words = append(words, "-t_srs", to.argument(), shellWord(name), shellWord(prefix+path))
	if layer != "" {
		words = append(words, shellWord(layer))
	}
	return strings.Join(words, " ")
}

// GDAL finds no system in these formats, though unlap may.
var namesNoSystem = regexp.MustCompile(`(?i)\.([ctp]sv|txt)(\.gz)?$`)

// argument spells s for -s_srs and -t_srs.
func (s System) argument() string {
	if s.EPSG != 0 {
		return fmt.Sprint("EPSG:", s.EPSG)
	}
	if !IsWKT(s.WKT) {
		return "EPSG:CODE"
	}
	return shellWord(strings.Join(strings.Fields(s.WKT), " "))
}

var plainWord = regexp.MustCompile(`^[\pL\d_./:=+@][-\pL\d_./:=+@]*$`)

// shellWord quotes text for a POSIX shell, with no control codes.
func shellWord(text string) string {
	if strings.HasPrefix(text, "-") {
		text = "./" + text
	}
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(controls.ReplaceAllString(text, "?"), "'", `'\''`) + "'"
}

var controls = regexp.MustCompile(`\p{Cc}`)
