package codec

import (
	"math"
	"strconv"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// CutNumber parses the JSON number at the start of text, and returns its length.
// One that is too large is infinite.
func CutNumber(text []byte) (v float64, n int) {
	// Up to 15 digits and their power of ten are exact in a double, so one
	// division rounds correctly. That covers nearly every coordinate.
	var mantissa uint64
	start, point := 0, -1
	if text[0] == '-' {
		start = 1
	}
	for n = start; n < len(text); n++ {
		if digit := text[n] - '0'; digit <= 9 {
			mantissa = mantissa*10 + uint64(digit)
		} else if text[n] == '.' {
			point = n
		} else {
			break
		}
	}
	if n-start <= 15 && (n == len(text) || text[n]|0x20 != 'e') {
		if v = float64(mantissa); point >= 0 {
			v /= powersOfTen[n-point-1]
		}
		if start == 1 {
			v = -v
		}
		return v, n
	}
	for n < len(text) && (text[n]-'0' <= 9 || text[n]|0x20 == 'e' || text[n] == '+' || text[n] == '-') {
		n++
	}
	v, _ = strconv.ParseFloat(string(text[:n]), 64) // the syntax is sound, and ±Inf is the wanted overflow
	return v, n
}

// AppendNumber appends the shortest text that reads back as the finite number v.
func AppendNumber(dst []byte, v float64) []byte {
	// Most coordinates have at most seven decimals. No two numbers of 15 digits
	// share a double, so if those digits give v they are its shortest spelling.
	size := math.Abs(v)
	if units := uint64(min(size, 1e8)*1e7 + 0.5); 0 < size && size < 1e8 && float64(units)/1e7 == size {
		if v < 0 {
			dst = append(dst, '-')
		}
		return appendDecimals(strconv.AppendUint(dst, units/1e7, 10), uint32(units%1e7))
	}
	if size != 0 && size < 1e-9 || size >= 1e21 {
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'f', -1, 64)
}

// appendDecimals appends seven decimals, without the zeros at their end.
func appendDecimals(dst []byte, n uint32) []byte {
	if n == 0 {
		return dst
	}
	digit := func(n uint32) byte { return '0' + byte(n%10) }
	dst = append(dst, '.', digit(n/1e6), digit(n/1e5), digit(n/1e4), digit(n/1e3), digit(n/100), digit(n/10), digit(n))
	for dst[len(dst)-1] == '0' {
		dst = dst[:len(dst)-1]
	}
	return dst
}
