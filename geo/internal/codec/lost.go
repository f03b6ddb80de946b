package codec

import "github.com/unlap/unlap/geo"

// LostMembers warns of the foreign members of features, which only GeoJSON can hold.
func LostMembers(notes *Notes, features []geo.Feature) {
	for i := range features {
		lostMembers(notes, features[i].Members, "")
		lostGeometryMembers(notes, &features[i].Geometry)
	}
}

// LostLayerMembers warns of the foreign members of a collection. Its name is
// only a label for the file.
func LostLayerMembers(notes *Notes, layer *geo.Layer) { lostMembers(notes, layer.Members, "name") }

func lostGeometryMembers(notes *Notes, g *geo.Geometry) {
	lostMembers(notes, g.Members, "")
	for i := range g.Parts {
		lostGeometryMembers(notes, &g.Parts[i])
	}
}

func lostMembers(notes *Notes, members geo.Value, except string) {
	for name := range members.All() {
		// A box can be made again, and the system has a warning of its own.
		if name != "bbox" && name != "crs" && name != except {
			notes.Name("the output has no place for these GeoJSON members: %s", name)
		}
	}
}

// FillZ warns if g lacks a Z that the output must give it, and reports whether
// it does. NaN would be more honest than 0, but GDAL drops lines that have it.
func FillZ(notes *Notes, g *geo.Geometry, layout geo.Layout) bool {
	lacks := Lacks(g, layout)&geo.XYZ != 0
	if lacks {
		notes.Add("some positions have no Z where the format needs one, since others do; it is written as 0")
	}
	return lacks
}
