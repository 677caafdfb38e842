fn main() -> std::process::ExitCode {
    uncross::internals::cli::main()
}
