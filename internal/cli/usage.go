package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// usageError is a fault of the command line itself, as opposed to one of a file or a field that it names.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// arguments takes from least to most arguments, or any more if most is negative.
// Unlike cobra's own checks, it says what they are.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("wrong number of arguments; the form is %s", cmd.UseLine())
		}
		return nil
	}
}

// inputFlags are the flags, of any command, that name a file to read.
var inputFlags = []string{"forecast", "token-file", "ca-file"}

// inputsOf returns the arguments of a command and the files that its flags have it read.
func inputsOf(cmd *cobra.Command) []string {
	inputs := slices.Clone(cmd.Flags().Args())
	for _, name := range inputFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
			inputs = append(inputs, flag.Value.String())
		}
	}
	return inputs
}

// checkUsage makes the checks that hold for every command.
func checkUsage(cmd *cobra.Command) error {
	inputs := inputsOf(cmd)
	if first := slices.Index(inputs, standardStream); first >= 0 && slices.Contains(inputs[first+1:], standardStream) {
		return errors.New("standard input can be read only once, so only one file can be -")
	}
	return errors.Join(checkValuesGiven(cmd), cmd.ValidateFlagGroups())
}

// checkValuesGiven catches a flag that has taken the next flag for its value, as in `--report -o json`.
func checkValuesGiven(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		// A token may start with anything.
		if value := flag.Value.String(); len(value) > 1 && value[0] == '-' && flag.Value.Type() == "string" && flag.Name != "token" {
			err = fmt.Errorf("--%s needs a value, and %s is a flag", flag.Name, value)
		}
	})
	return err
}

// requireShell makes `completion` fail for an unknown shell. Cobra would print help, for the shell to run.
// Call it once root has its output.
func requireShell(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(*cobra.Command, []string) error {
			return usageErrorf("name a shell: bash, zsh, fish or powershell")
		}
	}
}
