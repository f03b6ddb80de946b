package crs

// MetresPerUnit returns the length of a projected system's unit. Where that is
// not known it is taken for the metre.
func (s System) MetresPerUnit() float64 {
	const usFoot = 1200.0 / 3937
	if s.Kind() != Projected {
		return 1
	}
	if arcInfo(s.WKT)["UNITS"] == "FEET" {
		return usFoot
	}
	definition, _ := s.ClassicWKT()
	if unit := parseWKT(definition).horizontal().unit(); unit > 0 {
		return unit
	}
	return 1
}
