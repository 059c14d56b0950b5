//! The table of all the foreign functions that we call.

use std::ffi::{c_char, c_int, c_uint};

use libloading::Library;

use super::control::{GroundCallback, Logger, OBSERVER_CALLBACKS, Part};
use super::nodes::{Attribute, Kind, NodeCallback, Place};
use super::propagation::Callbacks;
use super::{Handle, Id, Literal, SolverLiteral, Symbol, Text, Weighted};

macro_rules! functions {
    ($($name:ident $parameters:tt $(-> $result:ty)?;)*) => {
        pub(super) struct Functions {
            $(pub $name: unsafe extern "C" fn $parameters $(-> $result)?,)*
            _library: Library,
        }

        impl Functions {
            /// # Safety
            ///
            /// The library must be clingo 5.8.
            pub unsafe fn find(library: Library) -> Result<Functions, libloading::Error> {
                Ok(Functions {
                    // SAFETY: the types are those of the header, and the library stays loaded.
                    $($name: *unsafe { library.get(concat!("clingo_", stringify!($name), "\0").as_bytes()) }?,)*
                    _library: library,
                })
            }
        }
    };
}

functions! {
    error_code() -> c_int;
    error_message() -> Text;
    set_error(c_int, Text);

    symbol_create_number(c_int, *mut Symbol);
    symbol_create_infimum(*mut Symbol);
    symbol_create_supremum(*mut Symbol);
    symbol_create_string(Text, *mut Symbol) -> bool;
    symbol_create_function(Text, *const Symbol, usize, bool, *mut Symbol) -> bool;
    symbol_type(Symbol) -> c_int;
    symbol_number(Symbol, *mut c_int) -> bool;
    symbol_string(Symbol, *mut Text) -> bool;
    symbol_name(Symbol, *mut Text) -> bool;
    symbol_is_negative(Symbol, *mut bool) -> bool;
    symbol_arguments(Symbol, *mut *const Symbol, *mut usize) -> bool;

    control_new(*const Text, usize, Logger, Handle, c_uint, *mut Handle) -> bool;
    control_free(Handle);
    control_add(Handle, Text, *const Text, usize, Text) -> bool;
    control_load_aspif(Handle, *const Text, usize) -> bool;
    control_ground(Handle, *const Part, usize, Option<GroundCallback>, Handle) -> bool;
    control_assign_external(Handle, Literal, c_int) -> bool;
    control_update_project(Handle, *const Literal, usize, bool) -> bool;
    control_remove_minimize(Handle) -> bool;
    control_cleanup(Handle) -> bool;
    control_get_enable_cleanup(Handle) -> bool;
    control_set_enable_cleanup(Handle, bool) -> bool;
    control_set_enable_enumeration_assumption(Handle, bool) -> bool;
    control_is_conflicting(Handle) -> bool;
    control_interrupt(Handle);
    control_solve(Handle, c_uint, *const Literal, usize, Handle, Handle, *mut Handle) -> bool;
    control_backend(Handle, *mut Handle) -> bool;
    control_configuration(Handle, *mut Handle) -> bool;
    control_statistics(Handle, *mut Handle) -> bool;
    control_symbolic_atoms(Handle, *mut Handle) -> bool;
    control_theory_atoms(Handle, *mut Handle) -> bool;
    control_register_observer(Handle, *const [Handle; OBSERVER_CALLBACKS], bool, Handle) -> bool;
    control_register_propagator(Handle, *const Callbacks, Handle, bool) -> bool;

    configuration_root(Handle, *mut Id) -> bool;
    configuration_map_at(Handle, Id, Text, *mut Id) -> bool;
    configuration_array_size(Handle, Id, *mut usize) -> bool;
    configuration_array_at(Handle, Id, usize, *mut Id) -> bool;
    configuration_value_get_size(Handle, Id, *mut usize) -> bool;
    configuration_value_get(Handle, Id, *mut c_char, usize) -> bool;

    statistics_root(Handle, *mut u64) -> bool;
    statistics_map_at(Handle, u64, Text, *mut u64) -> bool;
    statistics_value_get(Handle, u64, *mut f64) -> bool;

    symbolic_atoms_begin(Handle, *const u64, *mut u64) -> bool;
    symbolic_atoms_next(Handle, u64, *mut u64) -> bool;
    symbolic_atoms_find(Handle, Symbol, *mut u64) -> bool;
    symbolic_atoms_is_valid(Handle, u64, *mut bool) -> bool;
    symbolic_atoms_is_fact(Handle, u64, *mut bool) -> bool;
    symbolic_atoms_is_external(Handle, u64, *mut bool) -> bool;
    symbolic_atoms_literal(Handle, u64, *mut Literal) -> bool;
    symbolic_atoms_symbol(Handle, u64, *mut Symbol) -> bool;
    theory_atoms_size(Handle, *mut usize) -> bool;

    solve_handle_get(Handle, *mut c_uint) -> bool;
    solve_handle_wait(Handle, f64, *mut bool);
    solve_handle_model(Handle, *mut Handle) -> bool;
    solve_handle_resume(Handle) -> bool;
    solve_handle_close(Handle) -> bool;
    model_symbols_size(Handle, c_uint, *mut usize) -> bool;
    model_symbols(Handle, c_uint, *mut Symbol, usize) -> bool;
    model_cost_size(Handle, *mut usize) -> bool;
    model_cost(Handle, *mut i64, usize) -> bool;
    model_optimality_proven(Handle, *mut bool) -> bool;

    assignment_decision_level(Handle) -> u32;
    assignment_root_level(Handle) -> u32;
    assignment_decision(Handle, u32, *mut SolverLiteral) -> bool;
    assignment_has_conflict(Handle) -> bool;
    assignment_truth_value(Handle, SolverLiteral, *mut c_int) -> bool;
    propagate_init_assignment(Handle) -> Handle;
    propagate_init_number_of_threads(Handle) -> c_int;
    propagate_init_solver_literal(Handle, Literal, *mut SolverLiteral) -> bool;
    propagate_init_add_literal(Handle, bool, *mut SolverLiteral) -> bool;
    propagate_init_freeze_literal(Handle, SolverLiteral) -> bool;
    propagate_init_add_watch(Handle, SolverLiteral) -> bool;
    propagate_init_add_clause(Handle, *const SolverLiteral, usize, *mut bool) -> bool;
    propagate_init_add_weight_constraint(
        Handle, SolverLiteral, *const Weighted<SolverLiteral>, usize, i32, c_int, bool, *mut bool
    ) -> bool;
    propagate_init_propagate(Handle, *mut bool) -> bool;
    propagate_control_assignment(Handle) -> Handle;
    propagate_control_thread_id(Handle) -> u32;
    propagate_control_add_literal(Handle, *mut SolverLiteral) -> bool;
    propagate_control_add_clause(Handle, *const SolverLiteral, usize, c_int, *mut bool) -> bool;
    propagate_control_propagate(Handle, *mut bool) -> bool;

    backend_begin(Handle) -> bool;
    backend_end(Handle) -> bool;
    backend_add_atom(Handle, *const Symbol, *mut Literal) -> bool;
    backend_rule(Handle, bool, *const Literal, usize, *const Literal, usize) -> bool;
    backend_weight_rule(Handle, bool, *const Literal, usize, i32, *const Weighted<Literal>, usize) -> bool;
    backend_minimize(Handle, i32, *const Weighted<Literal>, usize) -> bool;
    backend_project(Handle, *const Literal, usize) -> bool;
    backend_external(Handle, Literal, c_int) -> bool;
    backend_heuristic(Handle, Literal, c_int, c_int, c_uint, *const Literal, usize) -> bool;
    backend_acyc_edge(Handle, c_int, c_int, *const Literal, usize) -> bool;
    backend_theory_term_number(Handle, c_int, *mut Id) -> bool;
    backend_theory_term_string(Handle, Text, *mut Id) -> bool;
    backend_theory_term_sequence(Handle, c_int, *const Id, usize, *mut Id) -> bool;
    backend_theory_term_function(Handle, Text, *const Id, usize, *mut Id) -> bool;
    backend_theory_element(Handle, *const Id, usize, *const Literal, usize, *mut Id) -> bool;
    backend_theory_atom(Handle, u32, Id, *const Id, usize, *mut Literal) -> bool;
    backend_theory_atom_with_guard(Handle, u32, Id, *const Id, usize, Text, Id, *mut Literal) -> bool;

    ast_build(Kind, *mut Handle, ...) -> bool;
    ast_acquire(Handle);
    ast_release(Handle);
    ast_unpool(Handle, c_int, NodeCallback, Handle) -> bool;
    ast_get_type(Handle, *mut Kind) -> bool;
    ast_attribute_get_number(Handle, Attribute, *mut c_int) -> bool;
    ast_attribute_get_symbol(Handle, Attribute, *mut Symbol) -> bool;
    ast_attribute_get_location(Handle, Attribute, *mut Place) -> bool;
    ast_attribute_get_string(Handle, Attribute, *mut Text) -> bool;
    ast_attribute_get_string_at(Handle, Attribute, usize, *mut Text) -> bool;
    ast_attribute_size_string_array(Handle, Attribute, *mut usize) -> bool;
    ast_attribute_get_ast(Handle, Attribute, *mut Handle) -> bool;
    ast_attribute_get_optional_ast(Handle, Attribute, *mut Handle) -> bool;
    ast_attribute_get_ast_at(Handle, Attribute, usize, *mut Handle) -> bool;
    ast_attribute_size_ast_array(Handle, Attribute, *mut usize) -> bool;
    program_builder_init(Handle, *mut Handle) -> bool;
    program_builder_begin(Handle) -> bool;
    program_builder_add(Handle, Handle) -> bool;
    program_builder_end(Handle) -> bool;
}
