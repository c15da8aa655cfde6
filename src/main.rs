fn main() -> std::process::ExitCode {
    aducta::run()
}
