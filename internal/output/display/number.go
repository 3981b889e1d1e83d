package display

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// The significant digits of an entry, and of a value whose bounds meet.
const (
	entryDigits = 6
	valueDigits = 10
)

// Number writes v with at most that many significant digits, and without an exponent where that reads well.
func Number(v float64, digits int) string {
	switch {
	case math.IsNaN(v):
		return "undefined"
	case math.IsInf(v, 0):
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(v), "+"))
	case v == 0:
		return "0"
	}
	text := strconv.FormatFloat(v, 'e', digits-1, 64)
	rounded, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text // rounding left float64's range
	}
	if size := math.Abs(rounded); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(rounded, 'e', -1, 64))
}

func entry(v float64) string { return Number(v, beyondThePoint(v, entryDigits, 3)) }

// beyondThePoint raises a count of digits to reach that many decimals, so that a number far from the origin still tells where it is.
func beyondThePoint(v float64, digits, decimals int) int {
	if size := math.Abs(v); size >= 1 && size < 1e15 {
		return min(max(digits, int(math.Log10(size))+1+decimals), 15)
	}
	return digits
}

// outward rounds a bound away from the value, towards the sign of direction, so that it stays a bound.
func outward(bound, direction float64, digits int) string {
	lastDigit := math.Pow(10, math.Floor(math.Log10(math.Abs(bound)))-float64(digits-1))
	for moved := bound; ; {
		text := Number(moved, digits)
		decimal, ok := new(big.Rat).SetString(text)
		if !ok || float64(decimal.Cmp(new(big.Rat).SetFloat64(bound)))*direction >= 0 {
			return text
		}
		// Near float64's last digit one step may round back, so each turn goes at least one float further.
		shown, _ := decimal.Float64()
		moved = direction * max(direction*shown+lastDigit, math.Nextafter(direction*moved, math.Inf(1)))
	}
}

// fraction writes v as a ratio of small whole numbers, or returns "" if it is none or is whole.
// The ratios that it allows lie far more than the tolerance apart, so that a match is no accident.
func fraction(v float64) string {
	const largestProduct, tolerance = 1e6, 1e-12
	size := math.Abs(v)
	top, bottom, lastTop, lastBottom := math.Floor(size), 1.0, 1.0, 0.0
	for rest := size - top; max(top, 1)*bottom <= largestProduct; {
		if math.Abs(size-top/bottom) <= tolerance*size {
			if bottom == 1 {
				return ""
			}
			return fmt.Sprintf("%.0f/%.0f", math.Copysign(top, v), bottom)
		}
		term := math.Floor(1 / rest) // the continued fraction's next
		rest = 1/rest - term
		top, lastTop = term*top+lastTop, top
		bottom, lastBottom = term*bottom+lastBottom, bottom
	}
	return ""
}

// Exact reports whether float64 can tell the score from a perfect one.
func Exact(s certify.Score) bool {
	return s.Residual == 0 && !answer.Finite(s.Gap()) || s.Gap() <= s.Rounding
}

// digits returns how many digits of the value its bounds make worth showing.
func digits(s certify.Score) int {
	size := max(math.Abs(s.Lower), math.Abs(s.Upper))
	most := beyondThePoint(s.Value, valueDigits, 6)
	if !answer.Finite(size) || s.Residual < s.Gap()/size || s.Gap() == 0 {
		return most
	}
	known := int(min(max(math.Ceil(math.Log10(size/s.Gap()))+2, 4), 17))
	if Exact(s) {
		return min(known, most)
	}
	return known
}

// Tidy turns what is 0 to rounding error into 0, unless the bounds show that it is not.
func Tidy(v float64, s certify.Score) float64 {
	if Exact(s) && math.Abs(v) <= s.Rounding && !(s.Lower > 0) && !(s.Upper < 0) {
		return 0
	}
	return v
}

// Value writes a score's value, and if its decimals do not end soon the fraction that it seems to be. Only a proved fraction gets an equals sign.
func Value(s certify.Score) string {
	v := Tidy(s.Value, s)
	return withFraction(v, Number(v, digits(s)), Exact(s))
}

func withFraction(v float64, decimal string, exact bool) string {
	_, decimals, _ := strings.Cut(decimal, ".")
	if ratio := fraction(v); exact && ratio != "" && len(decimals) > 3 {
		return decimal + " ≈ " + ratio
	}
	return decimal
}

// Bounds writes a score's bounds and their gap.
func Bounds(s certify.Score) string {
	n := digits(s)
	lower, upper := outward(s.Lower, -1, n), outward(s.Upper, 1, n)
	switch {
	case !answer.Finite(s.Lower) && !answer.Finite(s.Upper):
		return "none proved"
	case !answer.Finite(s.Lower):
		return "at most " + upper + "; no lower bound is proved"
	case !answer.Finite(s.Upper):
		return "at least " + lower + "; no upper bound is proved"
	case Exact(s):
		if Tidy(s.Value, s) == 0 {
			lower, upper = outward(s.Lower, -1, 1), outward(s.Upper, 1, 1)
		}
		return fmt.Sprintf("[%s, %s], equal to rounding error", lower, upper)
	}
	return fmt.Sprintf("[%s, %s], gap %s", lower, upper, Number(s.Gap(), 2))
}

// Count writes a whole number with its thousands set apart.
func Count(n int64) string {
	text := strconv.FormatInt(n, 10)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func counted(n int64, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}

func seconds(s float64) string {
	if s < 1 {
		return Number(math.Round(1e5*s)/100, 3) + " ms"
	}
	return Number(s, 3) + " s"
}

func share(entries int64, of float64) string {
	return Number(100*float64(entries)/of, 2) + "% of the matrix read"
}
