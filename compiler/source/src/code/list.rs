//! Every code, with its explanation. `docs/diagnostics.md` is generated from this list.

codes! {
    "Files and the command line" {
        /// A file named on the command line or by `#include`, `#import` or `import` does not exist. A path is looked
        /// for beside the file that names it, then in the `--library` folders, then among installed packages. Run
        /// `ligoc install` if it is a package's.
        FileNotFound "file-not-found",
        /// The path exists but cannot be read, for instance because it is a folder or its permissions forbid it.
        UnreadableFile "unreadable-file",
        /// A source file is larger than the limit. Split it, or keep bulk data out of the source.
        FileLimit "file-limit",
        /// Output could not be written. An existing file is left as it was.
        CannotWrite "cannot-write",
        /// The dialect comes from the extension, `.mligo` or `.jsligo`. For any other file, or an expression with no
        /// `--init-file`, pass `--syntax cameligo` or `--syntax jsligo`.
        UnknownDialect "unknown-dialect",
        /// PascaLIGO and ReasonLIGO exist only under edition 0.x, and have no formatter. `ligoc transpile` rewrites such a
        /// file in CameLIGO or JsLIGO.
        UnsupportedDialect "unsupported-dialect",
        /// `ligoc transpile` met something that the other dialect cannot say, or its result did not build, or did not
        /// match the original. It then writes nothing. Change the original at the place named, and run it again.
        CannotTranspile "cannot-transpile",
        /// `ligoc transpile` rewrites the program that one build sees, so the other branches of each `#if` are left out.
        /// Transpile once for each set of `-D` flags that you build with, each into a folder of its own.
        ResolvedConditional "resolved-conditional",
        /// `ligoc explain` was given something that is no diagnostic's code. Without an argument it lists them all.
        UnknownCode "unknown-code",
        /// `ligoc verify` was given one script. Only a source can stand alone, beside its own `-O0`.
        NothingToCompare "nothing-to-compare",
        /// The file given to `--file-constants` must be a JSON list of strings, each a Michelson expression.
        InvalidConstants "invalid-constants",
        /// `--depfile` needs the output file of `-o` as its target, and Make has no spelling for a path with a line
        /// break in it.
        InvalidDepfile "invalid-depfile",
        /// A flag, or its key in `ligo.json`, does not do here what it did in some version of LIGO. The message says
        /// what was done instead. If that is what you want, leave the flag out.
        FlagDiffers "flag-differs",
        /// A warning: `-o` names a `.json` or `.hex` file, but Michelson is written as text unless `--michelson-format`
        /// says otherwise.
        MisleadingExtension "misleading-extension",
        /// The compiler caught a fault of its own, and wrote no output. Please report it with the source. `-O0` may get
        /// past it.
        InternalError "internal-error",
    }
    "Projects" {
        /// `ligo.json` is missing, is not JSON, or has a value that makes no sense where it stands.
        InvalidManifest "invalid-manifest",
        /// A lock file or `installation.json` is damaged. `ligoc install` writes them again.
        InvalidPackageRecord "invalid-package-record",
        /// `ligoc install` could not finish, and left the project as it was. The message gives the cause.
        InstallFailed "install-failed",
        /// `ligoc build --check` found an output file that is missing or is not what the sources give. Run `ligoc
        /// build`.
        StaleOutput "stale-output",
        /// A contract is larger than its `budget` in `ligo.json`. `ligoc size` shows where its bytes go.
        OverBudget "over-budget",
        /// Outputs of `ligoc build` take one another in, as when two factories each originate the other. No order can
        /// build them.
        BuildCycle "build-cycle",
    }
    "The preprocessor" {
        /// A line that starts with `#` is not a well-formed `#include`, `#import`, `#if`, `#elif`, `#else`, `#endif`,
        /// `#define`, `#undef` or `#error`. It is a warning if the line only has more text than the directive reads, as in
        /// `#define DEBUG false`, which defines `DEBUG`.
        InvalidDirective "invalid-directive",
        /// Each `#if` needs an `#endif` in the same file, with any `#elif` before its one `#else`.
        UnbalancedDirective "unbalanced-directive",
        /// An `#error` line was reached. Its author usually wants a symbol defined with `-D`.
        ErrorDirective "error-directive",
        /// A file includes itself, directly or through others. Guard it with `#if !NAME` and `#define NAME`, or use
        /// `#import`.
        IncludeLoop "include-loop",
        /// Includes nest too deep, or add up to too much text. `#import` reads a file once, however often it is named.
        IncludeLimit "include-limit",
        /// Files import one another. Move what they share into a file that imports neither.
        ImportCycle "import-cycle",
        /// The file imports one whose errors were already reported for another file. Mend those.
        BrokenImport "broken-import",
    }
    "Tokens and syntax" {
        /// The text does not follow the grammar. The message says what could have come here; the mistake is often just
        /// before it. Parsing resumes at the next declaration.
        SyntaxError "syntax-error",
        /// This form was dropped in LIGO 1.0. Pass `--edition 0.x` to build the source with the interface that it had
        /// then.
        OldSyntax "old-syntax",
        /// The character has no meaning in code. No-break spaces and curly quotes often come in with pasted text.
        /// Comments may hold any character.
        InvalidCharacter "invalid-character",
        /// Michelson strings hold printable ASCII and line breaks only. Store other text as `bytes`.
        InvalidStringCharacter "invalid-string-character",
        /// A backslash in a string starts one of the escapes that the hint lists. Write `\\` for a backslash itself.
        InvalidEscape "invalid-escape",
        /// A string must close on the line where it opens; write `\n` for a line break. A verbatim string may span
        /// lines.
        UnclosedString "unclosed-string",
        /// A block comment has no end.
        UnclosedComment "unclosed-comment",
        /// Zero is written with one digit. For a byte of zero, write `0x00`. Other numbers may start with zeros, and are decimal.
        LeadingZero "leading-zero",
        /// After `0x` come hexadecimal digits only.
        InvalidBytes "invalid-bytes",
        /// A byte is two hexadecimal digits. Add a zero where the missing digit belongs.
        OddBytes "odd-bytes",
        /// Two tokens touch, such as a number and a name. The suffixes of numbers are `n`, `tez`, `tz` and `mutez`.
        MissingSpace "missing-space",
        /// Michelson has integers only. Scale the number, or add `tez` if it is an amount.
        FractionalNumber "fractional-number",
        /// The smallest amount is one mutez, `0.000001tez`.
        FractionalMutez "fractional-mutez",
        /// The largest amount is 9,223,372,036,854,775,807 mutez.
        MutezOverflow "mutez-overflow",
        /// The number has more digits than any operation could carry.
        NumberLimit "number-limit",
        /// Expressions, patterns, types, modules or conditions nest deeper than the limit. Give names to the inner
        /// parts.
        NestingLimit "nesting-limit",
        /// A code insertion is malformed, or in a language that does not exist. See
        /// [language.md](language.md#michelson).
        InvalidInsertion "invalid-insertion",
        /// Only declarations stand outside a function. Put the statement in a function, or in `const _ = do { … }`.
        TopLevelStatement "top-level-statement",
        /// A variable outside a function cannot be assigned to: a contract keeps its state in storage. In JsLIGO a
        /// top-level `let` is taken as `const`, with a warning.
        TopLevelMutable "top-level-mutable",
        /// JsLIGO declares a name once in a block. Assign to the first, or choose another name.
        DuplicateName "duplicate-name",
        /// The left of `=` must be a `let` variable or a part of one.
        InvalidAssignment "invalid-assignment",
        /// A tuple's index is a literal number, since each component has a type of its own. For a map, use
        /// `Map.find_opt`.
        ComputedIndex "computed-index",
        /// `continue` belongs in a loop, and `break` in a loop or a `switch`, of the same function.
        MisplacedJump "misplaced-jump",
        /// A warning: a decorator in a comment needs a line of its own, and nothing else in the comment. After code, LIGO
        /// takes it for a remark.
        IgnoredDecorator "ignored-decorator",
        /// A warning: JsLIGO groups these operators differently from JavaScript. Add brackets.
        UnclearPrecedence "unclear-precedence",
        /// A warning: every path before this statement has returned or jumped.
        UnreachableCode "unreachable-code",
        /// A warning: in LIGO a case does not fall through if a `switch` inside it has a `break`, and `ligoc` does the
        /// same. End the case with a `break` of its own. If the inner `switch` has only a `default`, LIGO 0.69 also skips the
        /// rest of the outer case, which `ligoc` runs. Nor does a case fall through in LIGO 0.69, even an empty one, if the
        /// `switch` has a case for each object of a union and no `default`. `ligoc` follows that under edition 0.x.
        ImpliedBreak "implied-break",
        /// A warning: LIGO 0.69 computes the subject of a `switch` anew for each case. After a `break`, it still tests the
        /// later cases, and runs each that matches. ligoc computes the subject once and leaves at `break`, as JavaScript does.
        /// The two agree if the subject is a constant and no two cases can be equal. Check a deployed script with `ligoc verify`.
        RetestedCase "retested-case",
        /// A warning: if an `if` or a case holds a `return`, LIGO 0.69 lets the rest of the function see the variables of
        /// the branch that ran, in place of outer ones of the same name. ligoc ends them with the branch, as JavaScript
        /// does. The two agree once the inner variable has a name of its own. Check a deployed script with `ligoc verify`.
        LeakedVariable "leaked-variable",
    }
    "Names and modules" {
        /// No value of this name is in scope. A name is visible only after its declaration; a recursive CameLIGO
        /// function needs `let rec`.
        UnknownValue "unknown-value",
        /// No type of this name is in scope. Types cannot be recursive, since Michelson's cannot.
        UnknownType "unknown-type",
        /// No variant in scope has this constructor. One declared inside a module needs an annotation with its type.
        UnknownConstructor "unknown-constructor",
        /// The record or tuple has no such field. On a union, first tell the members apart with `switch` or `if`.
        UnknownField "unknown-field",
        /// No module or namespace of this name is in scope, or `-m` names one that the file lacks.
        UnknownModule "unknown-module",
        /// No signature or interface of this name is in scope.
        UnknownSignature "unknown-signature",
        /// The name exists, but is hidden from here: it lacks `export` in JsLIGO, or is marked `[@private]`.
        PrivateName "private-name",
        /// A module lacks a member that its signature or interface promises, or has it at another type.
        SignatureMismatch "signature-mismatch",
        /// A warning: the value is marked `[@deprecated]`, and its author's note says what to use.
        Deprecated "deprecated",
        /// A warning: the variable is never read, which often means that another was used by mistake. Start its name
        /// with `_` if that is intended.
        UnusedVariable "unused-variable",
        /// `[%external]` belongs to the standard library. Call the library's function, or insert Michelson.
        PrivatePrimitive "private-primitive",
    }
    "Types" {
        /// An expression's type is not the one that its place needs. Nothing converts by itself between `int`, `nat`
        /// and `tez`: use `int`, `abs` or `is_nat`, or multiply or divide by `1mutez`. Types that differ only in layout
        /// are different types.
        TypeMismatch "type-mismatch",
        /// The operator has no meaning for these types. The hint lists those that it takes.
        InvalidOperands "invalid-operands",
        /// The type cannot be worked out from the code around it. Write it: `(e : t)` or `e as t`.
        AnnotationNeeded "annotation-needed",
        /// A warning: nothing decides the type that this call gives, though its behaviour depends on it. Annotate the
        /// result.
        DefaultedType "defaulted-type",
        /// A warning: a bare number stands where an amount is wanted. Write its unit. It is also given for `1 as tez` if
        /// the program has a type of its own named `tez`, which LIGO passes over.
        ImplicitTez "implicit-tez",
        /// The literal is not a value of its type: an address, key or signature with a wrong checksum, a malformed
        /// timestamp, or an amount out of range.
        InvalidLiteral "invalid-literal",
        /// Something is called that is no function. In CameLIGO this often means one argument too many, or a missing
        /// `;` or `in`.
        NotAFunction "not-a-function",
        /// A call has more arguments than the function has parameters.
        TooManyArguments "too-many-arguments",
        /// A constructor is given an argument that it does not take, or lacks one that it does.
        ConstructorArgument "constructor-argument",
        /// A record, or a record pattern, leaves out fields. To change some fields only, write `{ r with f = … }` or `{
        /// ...r, f: … }`.
        MissingField "missing-field",
        /// A field or a constructor is named twice in one record or variant.
        RepeatedField "repeated-field",
        /// A type parameter is named twice in one declaration.
        RepeatedTypeParameter "repeated-type-parameter",
        /// A type is given the wrong number of arguments: `list` takes one, and `map` two.
        TypeArity "type-arity",
        /// A warning: the layouts are `comb` and `tree`. A type with any other gets the default, as in LIGO.
        UnknownLayout "unknown-layout",
        /// A warning: a layout stands directly before the record or variant that it is for. Anywhere else it has no
        /// effect, as in LIGO. Moving it changes the type's form on chain.
        IgnoredLayout "ignored-layout",
        /// A warning: LIGO reads this attribute in another way than ligoc, or not at all, so the two may give a contract
        /// different interfaces. Write it as the hint says, and check a deployed script with `ligoc verify`.
        DoubtfulAttribute "doubtful-attribute",
        /// A warning: LIGO compiles a variant of just `True` and `False` as `bool`, one of `Some` and `None` as an `option`,
        /// and one of `M_left` and `M_right` without annotations. ligoc gives each an `or` with its names, so the two give a
        /// contract different interfaces. Use the built-in type to keep the interface that LIGO gave. LIGO 0.69 also confuses
        /// type parameters of one name: after `type ('a, 'b) both = 'a * 'b`, it reads `type 'a t = (int, 'a) both` as `int * int`.
        MisreadType "misread-type",
        /// Only a function can be defined in terms of itself.
        RecursiveValue "recursive-value",
        /// Only a variable declared with `let mut`, or JsLIGO's `let`, can be assigned to.
        ImmutableVariable "immutable-variable",
        /// A function cannot use a mutable variable from outside itself. Copy the value into a constant first, or use a
        /// loop.
        MutableCapture "mutable-capture",
        /// A `for` loop goes over a list, a set or a map. A big map cannot be listed on chain.
        NotIterable "not-iterable",
        /// Some path through the function reaches its end without a `return`, though it must give a value.
        MissingReturn "missing-return",
        /// Types have grown past the compiler's limit, usually because one doubles at each step.
        TypesTooLarge "types-too-large",
        /// Generic functions are needed at more types than any contract could hold.
        TooManyInstances "too-many-instances",
    }
    "Traps" {
        /// Release 0.1.0 of ligoc built this line with another meaning than LIGO gives it, and that has been corrected.
        /// If a script from that release is deployed, check it as the page on switching says. Then add an `allow`
        /// comment.
        ChangedResult "changed-result",
        /// A JsLIGO statement computes a value and drops it. Nothing is changed in place: `Big_map.remove(key, map)`
        /// gives a new map, and leaves `map` as it was. Use the value, or write `const _ = …` to drop it on purpose.
        DiscardedValue "discarded-value",
        /// An operation only happens if the entrypoint returns it in its list of operations. Return this one, or pass it
        /// to `ignore` to drop it on purpose.
        UnusedOperation "unused-operation",
        /// A slice or a shift can fail, but LIGO computes one only if and where its result is used. So it is no check of
        /// a length or a bound. Compare the length yourself, or bind the slice in the branch that uses it. LIGO also computes
        /// the first argument of `Option.map` only if the option holds a value, where `ligoc` always does.
        DroppedFailure "dropped-failure",
        /// A record or a constructor with no annotation fits several layouts, and the one chosen can be seen on chain:
        /// in an operation, an event, packed bytes or a failure. Annotate it with the type that you mean.
        AmbiguousLayout "ambiguous-layout",
        /// The type of a call, an event or packed bytes was made up from a literal, so its fields are sorted by name and
        /// a JsLIGO array is a tuple. The other side most likely expects something else. Annotate it with a declared type.
        GuessedType "guessed-type",
        /// A top-level value reads the chain and can fail. It is computed at the start of every call if any entrypoint
        /// uses it, and never if none does. Make it a function of `unit`, and call that where the check belongs.
        TopLevelEffect "top-level-effect",
        /// A signature leaves out an entrypoint or a view of its module, or lists it without its attribute. Add it to the
        /// signature with the attribute, or take the attribute off the function.
        HiddenEntrypoint "hidden-entrypoint",
        /// A module declares a name twice, and only the second declaration is private. Other modules get the first from
        /// ligoc, but the second from LIGO 0.69, so check a deployed script with `ligoc verify`. Rename one of the two.
        PrivateRedeclaration "private-redeclaration",
        /// A verbatim string is plain text, and `${…}` in it stands for itself. Join strings with `+` or `^`, or write an
        /// ordinary string if the text is meant.
        NoInterpolation "no-interpolation",
        /// On a number or on bytes, `!` and `not` invert the bits. As a condition, `!n` is then true for every `nat`.
        /// Compare with zero, or write `~n` in JsLIGO if the bits are meant.
        BitwiseNot "bitwise-not",
        /// JavaScript ends a `return` at the end of its line, but LIGO returns the expression on the next line. Start the
        /// value on the line of the `return`, or put a `;` after it.
        DetachedReturn "detached-return",
        /// LIGO 0.69 takes a branch that is only `return;` for an empty one, and runs the rest of the function. ligoc leaves
        /// the function, as JavaScript does. Both compilers leave it at `return unit;`.
        IgnoredReturn "ignored-return",
        /// The name of a view has no `%`, unlike that of an entrypoint. With one, the call gives `None` unless the view
        /// itself has that character in its name.
        ViewName "view-name",
        /// A compiled function packs to other bytes with each compiler. If something signs or compares those bytes,
        /// compile both sides with the same compiler, or insert the function's Michelson, which is packed as written.
        PackedFunction "packed-function",
        /// A PascaLIGO assignment does less, or more, than it seems to. One inside a function changes only that call's
        /// copy of a variable from outside, so return the new value instead. One in a block that is part of an
        /// expression did not last in every release, so make it an instruction of its own. One to a name that nothing
        /// declares makes a new variable, which may be a slip in its spelling.
        UnclearAssignment "unclear-assignment",
        /// The source uses the words of Mavryk, a chain forked from Tezos. The script is for Tezos, and Mavryk's nodes
        /// will not take it. To move the contract to Tezos, write `Tezos`, `tez`, `mutez` and Tezos addresses.
        OtherChain "other-chain",
        /// LIGO 0.69 compiles this pattern wrongly. In a record with a comb layout whose fields are not in alphabetical
        /// order, it tests another field than the one that is named. ligoc tests the named one, so check a deployed
        /// script with `ligoc verify`. Matching the field by itself is right in both compilers. That release also
        /// takes CameLIGO's `true` and `false` for variables, so that `Some true` matches `Some false`. Write `True` and `False`.
        MisreadPattern "misread-pattern",
    }
    "Patterns" {
        /// Some values match no case. The message gives examples. Add cases for them, or end with a catch-all.
        MissingCase "missing-case",
        /// The cases before this one match everything that it does. Remove it, or move it up.
        UnusedCase "unused-case",
        /// The pattern is for another type than the value's.
        PatternMismatch "pattern-mismatch",
        /// A pattern binds a name twice. To test that two parts are equal, bind two names and compare them.
        RepeatedVariable "repeated-variable",
        /// A pattern cannot be a number, a string or bytes. Use `if`, or JsLIGO's `switch`.
        LiteralPattern "literal-pattern",
        /// The match has too many combinations, or a list pattern too many items. Split it into nested matches.
        PatternTooLarge "pattern-too-large",
    }
    "Contracts" {
        /// Nothing in the file or module is marked as an entrypoint. A source from before LIGO 1.0, with a bare `main`,
        /// needs `--edition 0.x`.
        NoContract "no-contract",
        /// The file declares more than one contract. Choose with `-m`.
        SeveralContracts "several-contracts",
        /// `-e` or `--views` names something that the contract does not have.
        UnknownEntrypoint "unknown-entrypoint",
        /// An entrypoint takes its argument and the storage, and gives a list of operations and the new storage.
        NotAnEntrypoint "not-an-entrypoint",
        /// A view takes its argument and the contract's storage, and is not generic.
        NotAView "not-a-view",
        /// Two entrypoints or two views have the same name.
        RepeatedEntrypoint "repeated-entrypoint",
        /// A later declaration has the name of an entrypoint or a view, so it is unclear which of the two the contract
        /// should run. Rename one, or move the attribute to the later one.
        ShadowedEntrypoint "shadowed-entrypoint",
        /// All of a contract's entrypoints share one storage type.
        StorageMismatch "storage-mismatch",
        /// A contract with dynamic entrypoints stores a record of exactly `storage` and `dynamic_entrypoints`.
        DynamicStorage "dynamic-storage",
        /// The mark that leaves a dynamic entrypoint out of the first storage must be that entrypoint's whole value.
        MisplacedOptOut "misplaced-opt-out",
        /// Michelson fixes the name of an entrypoint, a view, an event or a constant in the code. Give a string
        /// literal, or a top-level constant.
        NotStatic "not-static",
        /// The code given to `Tezos.create_contract` becomes a script of its own, so it cannot use values that are
        /// known only when its creator runs. Pass them in its storage.
        OpenContract "open-contract",
        /// A function that is stored or passed around becomes a Michelson lambda, which cannot hold a big map, an
        /// operation, a ticket, a contract or a sapling state. Pass that value as an argument.
        ForbiddenCapture "forbidden-capture",
        /// A warning: `Tezos.get_source` is the account that signed the operation, even when another contract makes the
        /// call. Any contract that the owner calls could then act in their name. Authorise with `Tezos.get_sender`.
        SourceAuthorisation "source-authorisation",
        /// A warning: the storage's `metadata` does not follow TZIP-16, so wallets and indexers will not find it. It
        /// must be a `big_map` from strings to bytes, whose empty key holds a URI. `--no-metadata-check` turns the
        /// check off.
        ContractMetadata "contract-metadata",
        /// `[@inline]` is obeyed, and here it asks for more than 100,000 copied instructions, as when each of a
        /// chain of functions calls the one before it twice. Remove the attribute: the compiler inlines where that
        /// saves bytes.
        InliningTooLarge "inlining-too-large",
        /// A warning: the script does not fit in one operation, so it cannot be originated as it is. See
        /// [large.md](large.md).
        ScriptTooLarge "script-too-large",
        /// A warning of `--verify`: an entrypoint or view was not proved the same as with `-O0`, though no input is
        /// known on which optimising breaks it. The script is written. `ligoc verify` with a longer `--timeout`, or with Z3
        /// installed, may prove it. From `-Oz` or `michelson optimise`, it says that smaller code was not used for that
        /// reason; a longer `--proof-timeout` may help.
        Unproved "unproved",
        /// `--split` cannot make this script fit: it passes the protocol's limit on what constants expand to, one literal
        /// or function is too large for an operation, or `--split-limit` is too low.
        CannotSplit "cannot-split",
        /// The file of `--short-errors` is not a table that ligoc wrote, or the flag is given with `-O0`.
        InvalidErrorTable "invalid-error-table",
        /// `michelson optimise` has no script that is both smaller and proved the same, so it wrote nothing.
        NotSmaller "not-smaller",
        /// The `Test` library exists only under `ligoc test`. A contract cannot call it or hold its types.
        TestOnly "test-only",
        /// The expression or the contract failed when it was run. The message gives the failure value and its source
        /// line.
        RunFailed "run-failed",
    }
    "What the protocol refuses" {
        /// The name of an entrypoint has at most 31 characters and is unique in the parameter, which includes the
        /// constructors of variants there. In `Tezos.self` and `Tezos.get_entrypoint_opt` it starts with `%`.
        InvalidEntrypoint "invalid-entrypoint",
        /// The name of a view has at most 31 characters from `a-z`, `A-Z`, `0-9` and `_.%@`, and is unique.
        InvalidView "invalid-view",
        /// A ticket, or a value that holds one, is used twice. `Tezos.read_ticket` gives back the ticket to use from
        /// then on, and a record with a ticket in it must be taken apart once, with a pattern.
        DuplicatedTicket "duplicated-ticket",
        /// Lists, sets, maps, functions, contracts, operations and tickets cannot be compared, or be the keys of a set
        /// or a map.
        NotComparable "not-comparable",
        /// The protocol allows no operation in a parameter or storage, no contract in storage, no big map inside a big
        /// map, and none of these in a view's types or in what is packed, emitted or failed with.
        ForbiddenType "forbidden-type",
        /// A view cannot make an operation, and neither a view nor a stored function can use `Tezos.self`.
        ForbiddenInstruction "forbidden-instruction",
        /// A type has more than 2,001 nodes in Michelson. Split the data, or keep some of it packed as `bytes`.
        TypeTooLarge "type-too-large",
        /// More values are needed at once than Michelson's instructions can reach. Group them in records.
        StackTooDeep "stack-too-deep",
        /// Michelson goes past another of the protocol's limits, which the message names.
        ProtocolLimit "protocol-limit",
        /// The script names a global constant by its hash, and its type cannot be checked without it. Pass its
        /// Michelson with `--constants` or `--file-constants`.
        UnknownConstant "unknown-constant",
    }
    "Michelson" {
        /// The text is not Micheline.
        MichelsonSyntax "michelson-syntax",
        /// The JSON is not Micheline.
        MichelsonJson "michelson-json",
        /// The bytes are not Micheline: they are cut short, have bytes left over, or hold an unknown tag.
        MichelsonBinary "michelson-binary",
        /// Octez refuses Michelson whose sequences and arguments are not aligned. `ligoc michelson convert` lays it
        /// out.
        MisalignedMichelson "misaligned-michelson",
        /// An instruction, a type or a section is unknown, or has the wrong arguments or annotations.
        MalformedMichelson "malformed-michelson",
        /// Hand-written Michelson does not find the stack that it needs, or does not leave the one that its annotation
        /// promises.
        IllTypedMichelson "ill-typed-michelson",
        /// The protocol no longer accepts this in new scripts. For `SUB` on mutez, use `SUB_MUTEZ`.
        DeprecatedMichelson "deprecated-michelson",
    }
    "Tests" {
        /// A test's assertion did not hold, or it called `failwith`.
        TestFailed "test-failed",
        /// A function of `Test` was asked for something that it cannot do.
        TestError "test-error",
        /// A transfer or an origination that had to succeed was refused. The related places give the chain of calls.
        OperationFailed "operation-failed",
        /// A test ran past its limit of steps, most likely in an endless loop. `--steps` sets the limit.
        StepLimit "step-limit",
        /// A function that a test turns into Michelson uses a value from the test that no script can hold. Pass it as
        /// an argument.
        Uncapturable "uncapturable",
        /// No file or test matches what `ligoc test` was given.
        NoTests "no-tests",
        /// This test did not fail, but it may not check what it seems to. Its value is `false`, a `Fail`, a counter-example
        /// or a surviving mutant; or it is a function that nothing calls; or its check of mutants fails on the original
        /// too. Under `--strict`, or with `"strict": true` in `ligo.json`, it fails.
        DoubtfulTest "doubtful-test",
        /// With `--check`, the gas of the tests must be that of the file which `--gas-snapshot` names. If the change is
        /// meant, run without `--check` and commit the file.
        GasChanged "gas-changed",
        /// The file given to `dry-run --batch` is not a list of calls.
        InvalidBatch "invalid-batch",
    }
    "Tools" {
        /// What `ligoc decode` was given is not a value in the form that `--from` names, or that it seems to have.
        InvalidValue "invalid-value",
        /// The choices given to `ligoc new fa2` do not go together, or tzGen's file cannot be read. See
        /// [fa2.md](fa2.md#choices).
        InvalidToken "invalid-token",
        /// A warning: anyone can mint this token, or freeze its supply. Make the minter the admin or a list, unless
        /// that is the aim.
        OpenSupply "open-supply",
        /// A `Store` is described by a record whose fields can be packed, and a field is named by a function that is
        /// written out in the call.
        InvalidStore "invalid-store",
        /// The steps do not turn the old record into the new one, or one of them fits in no stage. See
        /// [migration.md](migration.md#migrating).
        InvalidMigration "invalid-migration",
    }
}
