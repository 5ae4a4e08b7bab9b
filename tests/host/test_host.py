"""How a job ends. FVDG_HOST names the program of host.c and MPIEXEC its launcher; ctest sets both."""
import os
import platform
import subprocess
import threading
import unittest

COMMAND = [os.environ["MPIEXEC"], "-n", "2", os.environ["FVDG_HOST"]]
HUNG = 60


def run(*words):
    with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as job:
        try:
            output, _ = job.communicate(timeout=HUNG)
        finally:
            job.terminate()
    return job.returncode, output


class Host(unittest.TestCase):
    def assert_ends_well(self, *words):
        status, output = run(*words)
        self.assertEqual(status, 0, output)
        self.assertEqual(output.count("is done"), 2, output)
        return output

    @unittest.skipUnless(platform.libc_ver()[0] == "glibc", "only glibc tells an exit handler the status")
    def test_a_rank_that_gives_up_alone_ends_the_job(self):
        status, output = run("one-fails")
        self.assertNotEqual(status, 0)
        self.assertNotIn("is done", output)

    def test_ranks_that_fail_together_still_end_petsc(self):
        status, output = run("all-fail", "-log_view")
        self.assertEqual(status, 7)
        self.assertIn("FvdgLinearSolve", output)

    def test_a_rank_that_is_done_waits_for_a_slow_one(self):
        self.assert_ends_well("one-lingers")

    def test_one_rank_may_end_mpi_itself(self):
        self.assert_ends_well("one-ends-mpi")

    def test_a_forked_child_may_exit(self):
        self.assert_ends_well("fork")

    def test_petsc_finds_its_memory_sound_and_freed(self):
        output = self.assert_ends_well("", "-malloc_debug", "-malloc_dump")
        self.assertEqual(sorted(output.splitlines()), ["rank 0 is done", "rank 1 is done"])

    def test_a_bad_option_for_petsc_is_a_status(self):
        status, output = run("", "-options_file", "absent")
        self.assertEqual(status, 1)
        self.assertIn("PETSc failed in", output)
        self.assertNotIn("PETSC ERROR", output)

    def test_all_ranks_hear_that_one_has_no_room_for_a_matrix(self):
        output = self.assert_ends_well("no-room-for-matrix")
        self.assertEqual(output.count("FVDG_ERROR_MEMORY"), 2, output)

    def test_a_rank_that_cannot_reach_the_others_says_so(self):
        with subprocess.Popen([*COMMAND, "no-room-at-all"], stderr=subprocess.PIPE, text=True) as job:
            watchdog = threading.Timer(HUNG, job.terminate)
            watchdog.start()
            line = next((line for line in job.stderr if line.startswith("fvdg:")), "")
            watchdog.cancel()
            job.terminate()
        self.assertRegex(line, "rank 1: PETSc failed in .*no room")


if __name__ == "__main__":
    unittest.main()
