package crs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

// Reprojection returns the ogr2ogr command that brings a file into another
// system. from is needed only for a file that does not state its own.
func Reprojection(path string, from, to System) string {
	command := "ogr2ogr"
	if from != (System{}) {
		command += " -s_srs " + from.argument()
	}
	path = cmp.Or(strings.TrimPrefix(path, "-"), "FILE")
	stem, _, _ := strings.Cut(filepath.Base(path), ".")
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		path = "/vsigzip/" + path
	case ".zip":
		path = "/vsizip/" + path
	}
	return fmt.Sprintf("%s -t_srs %s %s %s", command, to.argument(), shellWord(stem+"-reprojected.gpkg"), shellWord(path))
}

// argument spells s for ogr2ogr, with a placeholder if it is unknown.
func (s System) argument() string {
	switch {
	case s.EPSG != 0:
		return fmt.Sprintf("EPSG:%d", s.EPSG)
	case s.WKT != "":
		return shellWord(strings.Join(strings.Fields(s.WKT), " "))
	}
	return "EPSG:N"
}

var plainWord = regexp.MustCompile(`^[\pL\d_./:+-]+$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
