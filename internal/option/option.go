// Package option has the error that every stage gives for a fault in its options.
package option

import "fmt"

// An Error is a fault that another value of an option would cure.
type Error struct {
	// Flag names the option as the command does, such as "--group-by".
	Flag string
	// Err says what is wrong, and the likely fix.
	Err error
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an Error with a whole message, which should name the flag.
func Errorf(flag, format string, args ...any) error {
	return &Error{flag, fmt.Errorf(format, args...)}
}
